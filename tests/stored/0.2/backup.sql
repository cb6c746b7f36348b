BEGIN TRANSACTION;
CREATE TABLE "account_emailaddress" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "verified" bool NOT NULL, "primary" bool NOT NULL, "user_id" bigint NOT NULL REFERENCES "accounts_user" ("id") DEFERRABLE INITIALLY DEFERRED, "email" varchar(254) NOT NULL);
CREATE TABLE "account_emailconfirmation" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "created" datetime NOT NULL, "sent" datetime NULL, "key" varchar(64) NOT NULL UNIQUE, "email_address_id" integer NOT NULL REFERENCES "account_emailaddress" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "accounts_cacheentry" ("cache_key" varchar(255) NOT NULL PRIMARY KEY, "value" text NOT NULL, "expires" datetime NOT NULL);
CREATE TABLE "accounts_user" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "password" varchar(128) NOT NULL, "last_login" datetime NULL, "email" varchar(254) NOT NULL UNIQUE, "name" varchar(300) NOT NULL, "is_active" bool NOT NULL, "is_administrator" bool NOT NULL, "can_create_rounds" bool NOT NULL, "created_at" datetime NOT NULL);
INSERT INTO "accounts_user" VALUES(1,'pbkdf2_sha256$1000000$oo7g8u0NFlBfDVd2VX3HIM$ugbxIB10KWXPjgo3tayesID7KpKC5dkV/jj1LOij/lY=','2026-12-24 18:34:10.506608','coordinator@example.org','Test Coordinator',1,1,1,'2026-12-24 18:34:08.306128');
INSERT INTO "accounts_user" VALUES(2,'!ZTFXnLN9Bod3qXvMyIeLt0URYeuydKhvi2bPhscN',NULL,'lee@example.org','Invented lee name',1,0,0,'2026-12-24 18:34:08.679607');
INSERT INTO "accounts_user" VALUES(3,'!ys3WMPiXYCRjc7S7Kn7sE5dze27vq6OkLnI7WgWg',NULL,'moe@example.org','Invented moe name',1,0,0,'2026-12-24 18:34:08.679653');
INSERT INTO "accounts_user" VALUES(4,'!dhVpiqH61fk95VRMi6O45EpCTR2GMb5fX7EVTo4d',NULL,'ana@example.org','Invented ana name',1,0,0,'2026-12-24 18:34:08.766648');
INSERT INTO "accounts_user" VALUES(5,'!6h01ZOMKTOJwfqAWCcVNywr5Zq4B843cVAlpzeJe',NULL,'ben@example.org','Invented ben name',1,0,0,'2026-12-24 18:34:08.766689');
INSERT INTO "accounts_user" VALUES(6,'!USXxKwiQNARbSQZG0jEMfreiNReMXUBbb1P2DtJN',NULL,'cy@example.org','Invented cy name',1,0,0,'2026-12-24 18:34:08.766705');
INSERT INTO "accounts_user" VALUES(7,'!9GzQWbQ0NPnG6z95eF7RpXKEdL4ciwwI4f9YMG9x',NULL,'dan@example.org','Invented dan name',1,0,0,'2026-12-24 18:34:08.766718');
INSERT INTO "accounts_user" VALUES(8,'!di48iLLLqmtwNzlx2v8aF4Z8QQ8emVyZEbnRreoY',NULL,'eve@example.org','Invented eve name',1,0,0,'2026-12-24 18:34:08.766731');
CREATE TABLE "allocation_allocation" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "placements" text NOT NULL CHECK ((JSON_VALID("placements") OR "placements" IS NULL)), "placed" integer unsigned NOT NULL CHECK ("placed" >= 0), "choice_sum" integer unsigned NOT NULL CHECK ("choice_sum" >= 0), "upper_bound" integer unsigned NOT NULL CHECK ("upper_bound" >= 0), "lower_bound" integer unsigned NOT NULL CHECK ("lower_bound" >= 0), "optimal" bool NOT NULL, "timed_out" bool NOT NULL, "stable" bool NOT NULL, "largest_unstable" integer unsigned NULL CHECK ("largest_unstable" >= 0), "manners" text NOT NULL CHECK ((JSON_VALID("manners") OR "manners" IS NULL)), "notes" text NOT NULL CHECK ((JSON_VALID("notes") OR "notes" IS NULL)), "edits" text NOT NULL CHECK ((JSON_VALID("edits") OR "edits" IS NULL)), "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, "run_id" bigint NOT NULL UNIQUE REFERENCES "allocation_run" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_allocation" VALUES(1,'{"ana-id": "tides-id", "ben-id": null, "cy-id": "birds-id", "dan-id": "P4", "eve-id": null}',3,2,3,3,1,0,1,3,'{}','{}','[]',0,1,1);
INSERT INTO "allocation_allocation" VALUES(2,'{"ana-id": "tides-id", "ben-id": "tides-id", "cy-id": "birds-id", "dan-id": "P4", "eve-id": null}',4,3,4,4,1,0,1,4,'{}','{}','[]',0,1,3);
INSERT INTO "allocation_allocation" VALUES(3,'{"ana-new-id": "tides-id", "ben-id": "spare-id", "cy-id": "birds-id", "dan-id": "P4"}',4,2,4,0,0,0,0,NULL,'{"ana-new-id": "held", "cy-id": "held", "dan-id": "held", "ben-id": "by-hand"}','{"ben-id": "Invented ben why"}','[{"to": {"ben-id": "spare-id"}, "reason": "Invented ben why"}]',1,1,4);
CREATE TABLE "allocation_auditentry" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "at" datetime NOT NULL, "role" varchar(16) NOT NULL, "action" text NOT NULL, "detail" text NOT NULL, "user_id" bigint NULL REFERENCES "accounts_user" ("id") DEFERRABLE INITIALLY DEFERRED, "lecturer_id" bigint NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_auditentry" VALUES(1,'2026-12-24 18:34:08.397408','coordinator','Created the round','',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(2,'2026-12-24 18:34:08.596354','coordinator','Imported 1 file','Students: 2 changed.',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(3,'2026-12-24 18:34:08.603448','coordinator','Changed the rules','guidance; own projects allowed: no → yes; approval required: no → yes; vetoes allowed: no → yes; demand shown: no → yes',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(4,'2026-12-24 18:34:08.620315','coordinator','Opened “Lecturers propose projects”','Until Friday 25 December 2026, 18:34 (Etc/UTC)',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(5,'2026-12-24 18:34:08.711966','coordinator','Opened “Students choose”','Until Friday 25 December 2026, 18:34 (Etc/UTC)',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(6,'2026-12-24 18:34:08.779640','coordinator','Opened “Lecturers rank”','Until Friday 25 December 2026, 18:34 (Etc/UTC)',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(7,'2026-12-24 18:34:08.849171','student','Submitted choices, receipt 508E265B','tides-id, birds-id = spare-id',NULL,NULL,1,1);
INSERT INTO "allocation_auditentry" VALUES(8,'2026-12-24 18:34:08.867797','student','Proposed a project to lecturer moe-id','Invented dan idea',NULL,2,1,4);
INSERT INTO "allocation_auditentry" VALUES(9,'2026-12-24 18:34:08.892561','lecturer','Accepted the own project of student dan-id','Invented dan idea. Invented dan reply',NULL,2,1,4);
INSERT INTO "allocation_auditentry" VALUES(10,'2026-12-24 18:34:08.954989','lecturer','Ranked 2 applicants','',NULL,2,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(11,'2026-12-24 18:34:08.993913','lecturer','Vetoed student ana-id from spare-id','Invented ana veto',NULL,2,1,1);
INSERT INTO "allocation_auditentry" VALUES(12,'2026-12-24 18:34:09.055869','lecturer','Proposed a project','Invented lee declined',NULL,1,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(13,'2026-12-24 18:34:09.062618','lecturer','Proposed a project','Invented lee waiting',NULL,1,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(14,'2026-12-24 18:34:09.070306','coordinator','Declined a proposal','Invented lee declined: Invented lee reply',1,1,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(15,'2026-12-24 18:34:09.080033','coordinator','Vetoed student cy-id from tides-id','It suits Invented ana name, says lee@example.org',1,NULL,1,3);
INSERT INTO "allocation_auditentry" VALUES(16,'2026-12-24 18:34:09.090239','coordinator','Changed the rules','asks statements: no → yes; asks document: no → yes; sign off allowed: no → yes; shown columns; hidden project columns; contact',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(17,'2026-12-24 18:34:09.152950','coordinator','Started run 1','Allocation; approx, size, seed 0',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(18,'2026-12-24 18:34:09.206517','coordinator','Closed “Lecturers propose projects”','',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(19,'2026-12-24 18:34:09.212724','coordinator','Closed “Students choose”','',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(20,'2026-12-24 18:34:09.214424','coordinator','Closed “Lecturers rank”','',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(21,'2026-12-24 18:34:09.220277','coordinator','Published run 1 as version 1','No blocking pairs. 7 messages queued.',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(22,'2026-12-24 18:34:09.234148','coordinator','Started run 2','What would place more, from run 1; approx, size, seed 0',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(23,'2026-12-24 18:34:09.292562','coordinator','Started run 3','What-if, from run 1; approx, size, seed 0',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(24,'2026-12-24 18:34:09.322938','coordinator','Changed the rules','largest group: 1 → 3',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(25,'2026-12-24 18:34:09.342276','coordinator','Edited project tides-id','co-supervisors',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(26,'2026-12-24 18:34:09.366023','coordinator','Edited student ben-id','joint application',1,NULL,1,2);
INSERT INTO "allocation_auditentry" VALUES(27,'2026-12-24 18:34:09.382050','coordinator','Edited student eve-id','joint application',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(28,'2026-12-24 18:34:09.399992','coordinator','Extended “Students choose” for student ben-id','Until Friday 25 December 2026, 18:34 (Etc/UTC)',1,NULL,1,2);
INSERT INTO "allocation_auditentry" VALUES(29,'2026-12-24 18:34:09.422109','student','Invited student cy-id to apply together','',NULL,NULL,1,2);
INSERT INTO "allocation_auditentry" VALUES(30,'2026-12-24 18:34:09.432944','coordinator','Withdrew student eve-id','Invented eve reason',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(31,'2026-12-24 18:34:09.441176','coordinator','Removed student eve-id','',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(32,'2026-12-24 18:34:09.466563','coordinator','Edited student ana-new-id','id: ana-id → ana-new-id',1,NULL,1,1);
INSERT INTO "allocation_auditentry" VALUES(33,'2026-12-24 18:34:09.530766','coordinator','Moved student ben-id to spare-id in run 4','Invented ben why',1,NULL,1,2);
INSERT INTO "allocation_auditentry" VALUES(34,'2026-12-24 18:34:09.572897','coordinator','Published run 4 as version 2','Not stable. 3 messages queued.',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(35,'2026-12-24 18:34:09.579053','coordinator','Extended “Students choose” for student ana-new-id','Until Saturday 26 December 2026, 18:34 (Etc/UTC)',1,NULL,1,1);
INSERT INTO "allocation_auditentry" VALUES(36,'2026-12-24 18:34:09.596373','coordinator','Extended “Lecturers rank” for lecturer lee-id','Until Saturday 26 December 2026, 18:34 (Etc/UTC)',1,1,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(37,'2026-12-24 18:34:09.613438','coordinator','Edited the marking of lecturer lee-id','marking load: none → 2; 1 preference changed',1,1,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(38,'2026-12-24 18:34:09.647268','coordinator','Fixed the second marker of student ben-id','To lecturer lee-id',1,NULL,1,2);
INSERT INTO "allocation_auditentry" VALUES(39,'2026-12-24 18:34:09.740035','coordinator','Chose second markers','2 of 4 covered, with seed 0',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(40,'2026-12-24 18:34:09.817384','coordinator','Published the second markers as version 1','Second markers cover 2 of 4 placed students. Students see theirs. 3 messages queued.',1,NULL,1,NULL);
CREATE TABLE "allocation_bookmark" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "project_id" bigint NOT NULL REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "bookmark_once" UNIQUE ("student_id", "project_id"));
INSERT INTO "allocation_bookmark" VALUES(1,3,1);
CREATE TABLE "allocation_choice" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "tier" integer unsigned NOT NULL CHECK ("tier" >= 0), "project_id" bigint NOT NULL REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "chosen_once" UNIQUE ("student_id", "project_id"));
INSERT INTO "allocation_choice" VALUES(3,1,1,2);
INSERT INTO "allocation_choice" VALUES(4,1,2,3);
INSERT INTO "allocation_choice" VALUES(5,2,1,3);
INSERT INTO "allocation_choice" VALUES(7,1,1,1);
INSERT INTO "allocation_choice" VALUES(8,2,2,1);
INSERT INTO "allocation_choice" VALUES(9,2,3,1);
CREATE TABLE "allocation_coordinator" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_id" bigint NOT NULL REFERENCES "accounts_user" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, "is_read_only" bool NOT NULL, CONSTRAINT "coordinator_once" UNIQUE ("round_id", "user_id"));
INSERT INTO "allocation_coordinator" VALUES(1,1,1,0);
CREATE TABLE "allocation_cosupervisor" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "share" decimal NOT NULL, "lecturer_id" bigint NOT NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "project_id" bigint NOT NULL REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "co_supervisor_once" UNIQUE ("project_id", "lecturer_id"));
INSERT INTO "allocation_cosupervisor" VALUES(1,0.25,2,1);
CREATE TABLE "allocation_document" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "content" BLOB NOT NULL, "size" integer unsigned NOT NULL CHECK ("size" >= 0), "uploaded_at" datetime NOT NULL, "student_id" bigint NOT NULL UNIQUE REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_document" VALUES(1,X'255044462D312E340A2520496E76656E74656420616E6120646F63756D656E740A787265660A747261696C65720A3C3C3E3E0A7374617274787265660A390A2525454F460A',69,'2026-12-24 18:34:09.112099',1);
CREATE TABLE "allocation_draft" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "tiers" text NOT NULL CHECK ((JSON_VALID("tiers") OR "tiers" IS NULL)), "saved_at" datetime NOT NULL, "lecturer_id" bigint NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "student_drafts_once" UNIQUE ("student_id"), CONSTRAINT "lecturer_drafts_once" UNIQUE ("lecturer_id"));
INSERT INTO "allocation_draft" VALUES(1,'[[2]]','2026-12-24 18:34:08.853040',NULL,1);
INSERT INTO "allocation_draft" VALUES(2,'[[1], [3]]','2026-12-24 18:34:09.043788',2,NULL);
CREATE TABLE "allocation_draftmarker" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "is_fixed" bool NOT NULL, "reason" text NOT NULL, "lecturer_id" bigint NOT NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "project_id" bigint NOT NULL REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL UNIQUE REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_draftmarker" VALUES(2,1,'Invented ben marker',1,3,2);
INSERT INTO "allocation_draftmarker" VALUES(3,0,'',1,2,3);
CREATE TABLE "allocation_extension" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "deadline" datetime NOT NULL, "lecturer_id" bigint NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "stage_id" bigint NOT NULL REFERENCES "allocation_stage" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "student_extended_once" UNIQUE ("stage_id", "student_id"), CONSTRAINT "lecturer_extended_once" UNIQUE ("stage_id", "lecturer_id"));
INSERT INTO "allocation_extension" VALUES(2,'2026-12-26 18:34:09.575878',NULL,2,1);
INSERT INTO "allocation_extension" VALUES(3,'2026-12-26 18:34:09.575878',1,3,NULL);
CREATE TABLE "allocation_formername" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "role" varchar(16) NOT NULL, "person" bigint NOT NULL, "merged_into" bigint NULL, "code" varchar(100) NOT NULL, "name" varchar(300) NOT NULL, "email" varchar(300) NOT NULL, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_formername" VALUES(1,'student',1,NULL,'ana-id','Invented ana old name','ana@example.org',1);
INSERT INTO "allocation_formername" VALUES(2,'student',2,NULL,'ben-id','Invented ben old name','ben@example.org',1);
INSERT INTO "allocation_formername" VALUES(3,'student',5,NULL,'eve-id','Invented eve name','eve@example.org',1);
INSERT INTO "allocation_formername" VALUES(4,'student',1,NULL,'ana-id','Invented ana name','ana@example.org',1);
CREATE TABLE "allocation_lecturer" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "code" varchar(100) NOT NULL, "key" varchar(300) NOT NULL, "withdrawn" bool NOT NULL, "name" varchar(300) NOT NULL, "email" varchar(300) NOT NULL, "link_nonce" varchar(32) NOT NULL, "link_revoked" bool NOT NULL, "invited_email" varchar(300) NOT NULL, "preferences_source" varchar(16) NOT NULL, "preferences_saved_at" datetime NULL, "load" decimal NULL, "seen_applicants" text NULL CHECK ((JSON_VALID("seen_applicants") OR "seen_applicants" IS NULL)), "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, "minimum" decimal NOT NULL, "most_projects" integer unsigned NULL CHECK ("most_projects" >= 0), "marking_answered_at" datetime NULL, "marking_load" integer unsigned NULL CHECK ("marking_load" >= 0), "load_is_implied" bool NOT NULL, CONSTRAINT "lecturer_id_once" UNIQUE ("round_id", "key"));
INSERT INTO "allocation_lecturer" VALUES(1,'lee-id','lee-id',0,'Invented lee name','lee@example.org','fc12adacf5b41a88d08f37f56b3a42a4',0,'lee@example.org','',NULL,1,NULL,1,0,NULL,NULL,2,0);
INSERT INTO "allocation_lecturer" VALUES(2,'moe-id','moe-id',0,'Invented moe name','moe@example.org','45c703542cd6de119b24a508fdaf4315',0,'moe@example.org','online','2026-12-24 18:34:08.955413',3,'[1, 3]',1,0,NULL,NULL,NULL,0);
CREATE TABLE "allocation_mail" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "occasion" varchar(100) NOT NULL, "subject" varchar(500) NOT NULL, "body" text NOT NULL, "status" varchar(16) NOT NULL, "attempts" integer unsigned NOT NULL CHECK ("attempts" >= 0), "due_at" datetime NOT NULL, "error" text NOT NULL, "created_at" datetime NOT NULL, "sent_at" datetime NULL, "coordinator_id" bigint NULL REFERENCES "allocation_coordinator" ("id") DEFERRABLE INITIALLY DEFERRED, "lecturer_id" bigint NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, "about" text NOT NULL CHECK ((JSON_VALID("about") OR "about" IS NULL)), "is_urgent" bool NOT NULL, CONSTRAINT "student_mailed_once" UNIQUE ("student_id", "occasion"), CONSTRAINT "lecturer_mailed_once" UNIQUE ("lecturer_id", "occasion"));
INSERT INTO "allocation_mail" VALUES(1,'proposing','Propose your projects: Invented round name','Invented invitation

Your answer is already in, so you need do nothing unless you want to change it.

Please propose your projects by Friday 25 December 2026, 18:34 (Etc/UTC). Each needs a title, a few lines for students, and a number of places.','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:08.684988',NULL,NULL,1,1,NULL,'[]',0);
INSERT INTO "allocation_mail" VALUES(2,'proposing','Propose your projects: Invented round name','Invented invitation

Your answer is already in, so you need do nothing unless you want to change it.

Please propose your projects by Friday 25 December 2026, 18:34 (Etc/UTC). Each needs a title, a few lines for students, and a number of places.','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:08.685187',NULL,NULL,2,1,NULL,'[]',0);
INSERT INTO "allocation_mail" VALUES(3,'choosing','Choose your projects: Invented round name','Invented invitation

Your answer is already in, so you need do nothing unless you want to change it.

Please choose your projects by Friday 25 December 2026, 18:34 (Etc/UTC). You can change your list until then. It counts once you submit it.','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:08.767894',NULL,NULL,NULL,1,1,'[]',0);
INSERT INTO "allocation_mail" VALUES(4,'choosing','Choose your projects: Invented round name','Invented invitation

Your answer is already in, so you need do nothing unless you want to change it.

Please choose your projects by Friday 25 December 2026, 18:34 (Etc/UTC). You can change your list until then. It counts once you submit it.','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:08.767924',NULL,NULL,NULL,1,2,'[]',0);
INSERT INTO "allocation_mail" VALUES(5,'choosing','Choose your projects: Invented round name','Invented invitation

Your answer is already in, so you need do nothing unless you want to change it.

Please choose your projects by Friday 25 December 2026, 18:34 (Etc/UTC). You can change your list until then. It counts once you submit it.','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:08.767951',NULL,NULL,NULL,1,3,'[]',0);
INSERT INTO "allocation_mail" VALUES(6,'choosing','Choose your projects: Invented round name','Invented invitation

Please choose your projects by Friday 25 December 2026, 18:34 (Etc/UTC). You can change your list until then. It counts once you submit it.','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:08.767977',NULL,NULL,NULL,1,4,'[]',0);
INSERT INTO "allocation_mail" VALUES(8,'ranking','Rank your applicants: Invented round name','Invented invitation

Please rank your applicants by Friday 25 December 2026, 18:34 (Etc/UTC). You can put them in order, give grades, or say that you do not mind.','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:08.819412',NULL,NULL,1,1,NULL,'[]',0);
INSERT INTO "allocation_mail" VALUES(9,'ranking','Rank your applicants: Invented round name','Invented invitation

Please rank your applicants by Friday 25 December 2026, 18:34 (Etc/UTC). You can put them in order, give grades, or say that you do not mind.','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:08.819514',NULL,NULL,2,1,NULL,'[]',0);
INSERT INTO "allocation_mail" VALUES(10,'receipt 508E265B','Your choices are submitted: Invented round name','You submitted this list on Thursday 24 December 2026, 18:34 (Etc/UTC). It replaces any earlier one.

1st: Invented tides title (tides-id)
2nd: Invented birds title (birds-id) = Invented spare title (spare-id)

Receipt: 508E265B','waiting',1,'2026-12-24 18:34:40.362784','The mail server could not be reached: please run connect() first','2026-12-24 18:34:08.849777',NULL,NULL,NULL,1,1,'[]',1);
INSERT INTO "allocation_mail" VALUES(11,'idea 1.1','A student proposes a project: Invented round name','Invented dan name (dan-id) asks you to supervise their own idea, “Invented dan idea”. Accept or decline it.','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:08.868164',NULL,NULL,2,1,NULL,'[["student", 4, "dan-id", "Invented dan name"]]',0);
INSERT INTO "allocation_mail" VALUES(12,'idea 1.1','Your proposal was accepted: Invented round name','Your proposal “Invented dan idea” was accepted.

Invented dan reply','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:08.892812',NULL,NULL,NULL,1,4,'[]',0);
INSERT INTO "allocation_mail" VALUES(13,'proposal 1.1','Your proposal was declined: Invented round name','Your proposal “Invented lee declined” was declined.

Invented lee reply','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:09.070649',NULL,NULL,1,1,NULL,'[]',0);
INSERT INTO "allocation_mail" VALUES(14,'publication 1','Your result: Invented round name','Your project is Invented tides title (tides-id), with Invented lee name. This was your 1st choice.

Invented announcement','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:09.215375',NULL,NULL,NULL,1,1,'[["lecturer", 1, "lee-id", "Invented lee name"]]',0);
INSERT INTO "allocation_mail" VALUES(15,'publication 1','Your result: Invented round name','You have not been placed. None of your choices could take you.

Your page gives the reason for each choice that you missed.

Invented announcement','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:09.215408',NULL,NULL,NULL,1,2,'[]',0);
INSERT INTO "allocation_mail" VALUES(16,'publication 1','Your result: Invented round name','Your project is Invented birds title (birds-id), with Invented moe name. This was your 1st choice. The 1st choice in your answer, “Invented cy wish”, matched no project. It was left out, and is not counted here.

Invented announcement','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:09.215436',NULL,NULL,NULL,1,3,'[["lecturer", 2, "moe-id", "Invented moe name"]]',0);
INSERT INTO "allocation_mail" VALUES(17,'publication 1','Your result: Invented round name','Your project is Invented dan idea (P4), with Invented moe name. This is your own project, which its lecturer accepted.

Invented announcement','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:09.215461',NULL,NULL,NULL,1,4,'[["lecturer", 2, "moe-id", "Invented moe name"]]',0);
INSERT INTO "allocation_mail" VALUES(19,'publication 1','Your students: Invented round name','The allocation is published. You have 1 student.

Invented ana name (ana-id): Invented tides title (tides-id)

Invented staff note','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:09.215511',NULL,NULL,1,1,NULL,'[["student", 1, "ana-id", "Invented ana name"]]',0);
INSERT INTO "allocation_mail" VALUES(20,'publication 1','Your students: Invented round name','The allocation is published. You have 2 students.

Invented cy name (cy-id): Invented birds title (birds-id)
Invented dan name (dan-id): Invented dan idea (P4)

Invented staff note','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:09.215537',NULL,NULL,2,1,NULL,'[["student", 3, "cy-id", "Invented cy name"], ["student", 4, "dan-id", "Invented dan name"]]',0);
INSERT INTO "allocation_mail" VALUES(21,'partner invitation 1','An invitation to apply together: Invented round name','Invented ben name (ben-id) invites you to apply together: one list, and placed together or not at all. Nothing changes unless you accept on your page.','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:09.422516',NULL,NULL,NULL,1,3,'[["student", 2, "ben-id", "Invented ben name"]]',1);
INSERT INTO "allocation_mail" VALUES(22,'publication 2','Your result has changed: Invented round name','The allocation has been revised, and your result has changed.

Your project is Invented tides title (tides-id), with Invented lee name and Invented moe name. This was your 1st choice.

Invented revision','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:09.572072',NULL,NULL,NULL,1,1,'[["lecturer", 1, "lee-id", "Invented lee name"], ["lecturer", 2, "moe-id", "Invented moe name"]]',0);
INSERT INTO "allocation_mail" VALUES(23,'publication 2','Your result has changed: Invented round name','The allocation has been revised, and your result has changed.

Your project is Invented spare title (spare-id), with Invented moe name. The coordinator placed you on this project.

Your page gives the reason for each choice that you missed.

Invented revision','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:09.572292',NULL,NULL,NULL,1,2,'[["lecturer", 2, "moe-id", "Invented moe name"]]',0);
INSERT INTO "allocation_mail" VALUES(24,'publication 2','Your students have changed: Invented round name','The allocation has been revised. You have 4 students.

Invented ana name (ana-new-id): Invented tides title (tides-id)
Invented ben name (ben-id): Invented spare title (spare-id)
Invented cy name (cy-id): Invented birds title (birds-id)
Invented dan name (dan-id): Invented dan idea (P4)','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:09.572368',NULL,NULL,2,1,NULL,'[["student", 1, "ana-new-id", "Invented ana name"], ["student", 2, "ben-id", "Invented ben name"], ["student", 3, "cy-id", "Invented cy name"], ["student", 4, "dan-id", "Invented dan name"]]',0);
INSERT INTO "allocation_mail" VALUES(25,'markers 1','Your second marking: Invented round name','You are the second marker of 2 students.

Invented ben name (ben-id): Invented spare title (spare-id)
Invented cy name (cy-id): Invented birds title (birds-id)

Invented marking note','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:09.817060',NULL,NULL,1,1,NULL,'[["student", 2, "ben-id", "Invented ben name"], ["student", 3, "cy-id", "Invented cy name"]]',0);
INSERT INTO "allocation_mail" VALUES(26,'markers 1','Your second marker: Invented round name','Your second marker is Invented lee name.','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:09.817167',NULL,NULL,NULL,1,2,'[["lecturer", 1, "lee-id", "Invented lee name"]]',0);
INSERT INTO "allocation_mail" VALUES(27,'markers 1','Your second marker: Invented round name','Your second marker is Invented lee name.','waiting',1,'2026-12-24 18:34:20.355485','The mail server could not be reached: please run connect() first','2026-12-24 18:34:09.817222',NULL,NULL,NULL,1,3,'[["lecturer", 1, "lee-id", "Invented lee name"]]',0);
CREATE TABLE "allocation_markerscheme" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "one_per_project" bool NOT NULL, "counts_supervision" bool NOT NULL, "seed" bigint NOT NULL, "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "found" text NOT NULL CHECK ((JSON_VALID("found") OR "found" IS NULL)), "task" varchar(16) NOT NULL, "claim" char(32) NULL, "attempts" integer unsigned NOT NULL CHECK ("attempts" >= 0), "heartbeat_at" datetime NULL, "failure" text NOT NULL, "version" integer unsigned NOT NULL CHECK ("version" >= 0), "published_at" datetime NULL, "shown_to_students" bool NOT NULL, "asked_by_id" bigint NULL REFERENCES "accounts_user" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL UNIQUE REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_markerscheme" VALUES(1,0,0,0,2,'{"task": "choose", "proved": true, "digest": "e410f462d8e5dd0bf17b1ff27b239639f892a8f69d98c25be52cbbab876e1fac"}','',NULL,1,'2026-12-24 18:34:09.680632','',1,'2026-12-24 18:34:09.810995',1,1,1);
CREATE TABLE "allocation_markingpreference" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "willingness" varchar(16) NOT NULL, "by_lecturer" bool NOT NULL, "lecturer_id" bigint NOT NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "project_id" bigint NOT NULL REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "marking_preferred_once" UNIQUE ("lecturer_id", "project_id"));
INSERT INTO "allocation_markingpreference" VALUES(1,'keen',0,1,3);
CREATE TABLE "allocation_outcome" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "project_name" text NOT NULL, "lecturer_name" text NOT NULL, "summary" text NOT NULL, "reasons" text NOT NULL CHECK ((JSON_VALID("reasons") OR "reasons" IS NULL)), "lecturer_id" bigint NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "project_id" bigint NULL REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "publication_id" bigint NOT NULL REFERENCES "allocation_publication" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, "co_supervisor_names" text NOT NULL, CONSTRAINT "outcome_once" UNIQUE ("publication_id", "student_id"));
INSERT INTO "allocation_outcome" VALUES(1,'Invented tides title (tides-id)','Invented lee name','This was your 1st choice.','[]',1,1,1,1,'');
INSERT INTO "allocation_outcome" VALUES(2,'','','None of your choices could take you.','[[1, "Invented tides title (tides-id)", "This project was full. Every place went to students ranked at least as high as you. No tie was involved. Marks decided it, because the lecturer had not ranked you."]]',NULL,NULL,1,2,'');
INSERT INTO "allocation_outcome" VALUES(3,'Invented birds title (birds-id)','Invented moe name','This was your 1st choice. The 1st choice in your answer, “Invented cy wish”, matched no project. It was left out, and is not counted here.','[]',2,2,1,3,'');
INSERT INTO "allocation_outcome" VALUES(4,'Invented dan idea (P4)','Invented moe name','This is your own project, which its lecturer accepted.','[]',2,4,1,4,'');
INSERT INTO "allocation_outcome" VALUES(6,'Invented tides title (tides-id)','Invented lee name','This was your 1st choice.','[]',1,1,2,1,'Invented moe name');
INSERT INTO "allocation_outcome" VALUES(7,'Invented spare title (spare-id)','Invented moe name','The coordinator placed you on this project.','[[1, "Invented tides title (tides-id)", "The coordinator decided your result directly."]]',2,3,2,2,'');
INSERT INTO "allocation_outcome" VALUES(8,'Invented birds title (birds-id)','Invented moe name','This was your 1st choice. The 1st choice in your answer, “Invented cy wish”, matched no project. It was left out, and is not counted here.','[]',2,2,2,3,'');
INSERT INTO "allocation_outcome" VALUES(9,'Invented dan idea (P4)','Invented moe name','This is your own project, which its lecturer accepted.','[]',2,4,2,4,'');
CREATE TABLE "allocation_partnerinvitation" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "sender_id" bigint NOT NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "invited_once" UNIQUE ("student_id", "sender_id"));
INSERT INTO "allocation_partnerinvitation" VALUES(1,2,3);
CREATE TABLE "allocation_pin" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "reason" text NOT NULL, "project_id" bigint NOT NULL REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL UNIQUE REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_pin" VALUES(1,'Their own project, accepted by lecturer moe-id',4,4);
CREATE TABLE "allocation_preparedimport" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "basis" varchar(64) NOT NULL, "digest" varchar(64) NOT NULL, "content" text NOT NULL, "upload_id" bigint NOT NULL UNIQUE REFERENCES "allocation_upload" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_preparedimport" VALUES(3,'d8f138741ac0b1b64b8fc5adfad8e28f0e47a1c7d21158cb796d5d449396b15f','a100943533bf84fa4a93180524388511983532746f49edad3e452bc5ddcb1dbb','[{"before": {"format": 2, "extra_columns": ["Mark", "Invented column"], "project_columns": ["Invented project column"], "cohort_order": {"kind": "marks", "column": "Mark"}, "lecturers": [], "projects": [], "students": [], "pins": [], "vetoes": []}, "after": {"format": 2, "extra_columns": ["Mark", "Invented column"], "project_columns": ["Invented project column"], "cohort_order": {"kind": "marks", "column": "Mark"}, "lecturers": [], "projects": [], "students": [], "pins": [], "vetoes": []}}, ""]',2);
CREATE TABLE "allocation_project" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "code" varchar(100) NOT NULL, "key" varchar(300) NOT NULL, "withdrawn" bool NOT NULL, "places" integer unsigned NOT NULL CHECK ("places" >= 0), "title" varchar(300) NOT NULL, "description" text NOT NULL, "programmes" text NOT NULL CHECK ((JSON_VALID("programmes") OR "programmes" IS NULL)), "source" varchar(16) NOT NULL, "lecturer_id" bigint NOT NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, "extra" text NOT NULL CHECK ((JSON_VALID("extra") OR "extra" IS NULL)), "minimum" integer unsigned NOT NULL CHECK ("minimum" >= 0), "share" decimal NOT NULL, "needs_sign_off" bool NOT NULL, "tags" text NOT NULL CHECK ((JSON_VALID("tags") OR "tags" IS NULL)), CONSTRAINT "project_id_once" UNIQUE ("round_id", "key"));
INSERT INTO "allocation_project" VALUES(1,'tides-id','tides-id',0,1,'Invented tides title','Invented tides description','["Invented programme"]','coordinator',1,1,'{"Invented project column": "Invented tides area"}',0,1,0,'["Invented tag"]');
INSERT INTO "allocation_project" VALUES(2,'birds-id','birds-id',0,1,'Invented birds title','Invented birds description','["Invented programme"]','import',2,1,'{"Invented project column": "Invented birds area"}',0,1,0,'["Invented tag"]');
INSERT INTO "allocation_project" VALUES(3,'spare-id','spare-id',0,1,'Invented spare title','Invented spare description','["Invented programme"]','import',2,1,'{"Invented project column": "Invented spare area"}',0,1,0,'["Invented tag"]');
INSERT INTO "allocation_project" VALUES(4,'P4','p4',0,1,'Invented dan idea','Invented dan plan','[]','online',2,1,'{}',0,1,0,'[]');
CREATE TABLE "allocation_projectproposal" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "title" varchar(300) NOT NULL, "description" text NOT NULL, "status" varchar(16) NOT NULL, "reply" text NOT NULL, "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "places" integer unsigned NOT NULL CHECK ("places" >= 0), "programmes" text NOT NULL CHECK ((JSON_VALID("programmes") OR "programmes" IS NULL)), "lecturer_id" bigint NOT NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "project_id" bigint NULL UNIQUE REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "co_supervisors" text NOT NULL CHECK ((JSON_VALID("co_supervisors") OR "co_supervisors" IS NULL)), "minimum" integer unsigned NOT NULL CHECK ("minimum" >= 0), "needs_sign_off" bool NOT NULL, "tags" text NOT NULL CHECK ((JSON_VALID("tags") OR "tags" IS NULL)));
INSERT INTO "allocation_projectproposal" VALUES(1,'Invented lee declined','Invented lee plan','declined','Invented lee reply',1,1,'["Invented programme"]',1,NULL,'[2]',1,0,'["Invented tag"]');
INSERT INTO "allocation_projectproposal" VALUES(2,'Invented lee waiting','Invented lee plan','waiting','',1,1,'["Invented programme"]',1,NULL,'[2]',1,0,'["Invented tag"]');
CREATE TABLE "allocation_publication" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "version" integer unsigned NOT NULL CHECK ("version" >= 0), "message" text NOT NULL, "published_at" datetime NOT NULL, "published_by_id" bigint NULL REFERENCES "accounts_user" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, "run_id" bigint NOT NULL REFERENCES "allocation_run" ("id") DEFERRABLE INITIALLY DEFERRED, "lecturer_message" text NOT NULL, CONSTRAINT "version_once" UNIQUE ("round_id", "version"));
INSERT INTO "allocation_publication" VALUES(1,1,'Invented announcement','2026-12-24 18:34:09.199210',1,1,1,'Invented staff note');
INSERT INTO "allocation_publication" VALUES(2,2,'Invented revision','2026-12-24 18:34:09.564312',1,1,4,'');
CREATE TABLE "allocation_publishedcosupervisor" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "lecturer_id" bigint NOT NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "project_id" bigint NOT NULL REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "publication_id" bigint NOT NULL REFERENCES "allocation_publication" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_publishedcosupervisor" VALUES(1,2,1,2);
CREATE TABLE "allocation_publishedmarker" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "is_fixed" bool NOT NULL, "reason" text NOT NULL, "lecturer_id" bigint NOT NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "project_id" bigint NOT NULL REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL UNIQUE REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_publishedmarker" VALUES(1,1,'Invented ben marker',1,3,2);
INSERT INTO "allocation_publishedmarker" VALUES(2,0,'',1,2,3);
CREATE TABLE "allocation_ranking" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "rank" integer unsigned NOT NULL CHECK ("rank" >= 0), "student_id" bigint NOT NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, "lecturer_id" bigint NOT NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "ranked_once" UNIQUE ("lecturer_id", "student_id"), CONSTRAINT "rank_from_one" CHECK ("rank" >= 1));
INSERT INTO "allocation_ranking" VALUES(1,1,3,2);
INSERT INTO "allocation_ranking" VALUES(2,2,1,2);
CREATE TABLE "allocation_rememberedmapping" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "content" text NOT NULL CHECK ((JSON_VALID("content") OR "content" IS NULL)), "round_id" bigint NOT NULL UNIQUE REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_rememberedmapping" VALUES(1,'{"format": 1, "students": {"Invented ana spelling": "ana-new-id"}, "tables": {"Invented file students.csv": {"cells": {"A2": "ana-new-id"}, "namesakes": {"ana-new-id": "same"}, "contents": {"sheet": "b60b31c6c81b15fa", "2": "780cb1558e3d890b"}, "headings": ["Student", "Choice 1"]}}}',1);
CREATE TABLE "allocation_round" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(200) NOT NULL, "time_zone" varchar(64) NOT NULL, "extra_columns" text NOT NULL CHECK ((JSON_VALID("extra_columns") OR "extra_columns" IS NULL)), "order_kind" varchar(16) NOT NULL, "order_column" varchar(300) NOT NULL, "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "projects_stamp" char(32) NOT NULL, "created_at" datetime NOT NULL, "guidance" text NOT NULL, "least_choices" integer unsigned NOT NULL CHECK ("least_choices" >= 0), "most_choices" integer unsigned NULL CHECK ("most_choices" >= 0), "most_per_lecturer" integer unsigned NULL CHECK ("most_per_lecturer" >= 0), "ties_allowed" bool NOT NULL, "demand_shown" bool NOT NULL, "own_projects_allowed" bool NOT NULL, "approval_required" bool NOT NULL, "vetoes_allowed" bool NOT NULL, "largest_group" integer unsigned NOT NULL CHECK ("largest_group" >= 0), "offers_rules" bool NOT NULL, "project_columns" text NOT NULL CHECK ((JSON_VALID("project_columns") OR "project_columns" IS NULL)), "promises_honesty" bool NOT NULL, "uses_markers" bool NOT NULL, "asks_document" bool NOT NULL, "asks_statements" bool NOT NULL, "contact" varchar(300) NOT NULL, "hidden_project_columns" text NOT NULL CHECK ((JSON_VALID("hidden_project_columns") OR "hidden_project_columns" IS NULL)), "shown_columns" text NOT NULL CHECK ((JSON_VALID("shown_columns") OR "shown_columns" IS NULL)), "sign_off_allowed" bool NOT NULL, "silence_declines" bool NOT NULL, "copied_from_id" bigint NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, "closed_for" text NULL CHECK ((JSON_VALID("closed_for") OR "closed_for" IS NULL)), CONSTRAINT "round_order_is_whole" CHECK ((("order_column" = '' AND "order_kind" = '') OR ("order_kind" IN ('marks', 'positions') AND NOT ("order_column" = '')))));
INSERT INTO "allocation_round" VALUES(1,'Invented round name','Etc/UTC','["Mark", "Invented column"]','marks','Mark',13,'b999296810464958835c92f2871804a2','2026-12-24 18:34:08.391683','Invented guidance',1,NULL,NULL,1,1,1,1,1,3,0,'["Invented project column"]',0,1,1,1,'Invented contact','["Budget"]','["Invented column"]',1,0,NULL,NULL);
CREATE TABLE "allocation_run" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "number" integer unsigned NOT NULL CHECK ("number" >= 0), "kind" varchar(16) NOT NULL, "extra_capacity" text NOT NULL CHECK ((JSON_VALID("extra_capacity") OR "extra_capacity" IS NULL)), "method" varchar(32) NOT NULL, "goal" varchar(32) NOT NULL, "time_limit" integer unsigned NOT NULL CHECK ("time_limit" >= 0), "seed" bigint NOT NULL, "status" varchar(16) NOT NULL, "attempts" integer unsigned NOT NULL CHECK ("attempts" >= 0), "progress" text NOT NULL CHECK ((JSON_VALID("progress") OR "progress" IS NULL)), "stop_requested" bool NOT NULL, "findings" text NOT NULL CHECK ((JSON_VALID("findings") OR "findings" IS NULL)), "failure" text NOT NULL, "created_at" datetime NOT NULL, "started_at" datetime NULL, "heartbeat_at" datetime NOT NULL, "ended_at" datetime NULL, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, "started_by_id" bigint NULL REFERENCES "accounts_user" ("id") DEFERRABLE INITIALLY DEFERRED, "snapshot_id" bigint NOT NULL REFERENCES "allocation_snapshot" ("id") DEFERRABLE INITIALLY DEFERRED, "difference" text NOT NULL, "name" varchar(100) NOT NULL, "set_aside" bool NOT NULL, "basis_id" bigint NULL REFERENCES "allocation_run" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "run_number_once" UNIQUE ("round_id", "number"));
INSERT INTO "allocation_run" VALUES(1,1,'solve','{}','approx','size',60,0,'finished',1,'{"stage": "improving", "history": [[0.0, 3, 3, 3], [0.0, 3, 3, 3]], "placed": 3, "upper_bound": 3, "lower_bound": 3, "choice_sum": 2}',0,'{}','','2026-12-24 18:34:09.152565','2026-12-24 18:34:09.157116','2026-12-24 18:34:09.157116','2026-12-24 18:34:09.163675',1,1,1,'','For Invented ana name',0,NULL);
INSERT INTO "allocation_run" VALUES(2,2,'gains','{}','approx','size',60,0,'finished',1,'{}',0,'{"placed": 3, "size_proved": true, "gains": [{"extra": {"project": "tides-id", "lecturer": "lee-id"}, "placed": 4, "more": 1, "waiting": 2}], "tried": 2, "candidates": 2, "timed_out": false}','','2026-12-24 18:34:09.233832','2026-12-24 18:34:09.245240','2026-12-24 18:34:09.245240','2026-12-24 18:34:09.268412',1,1,1,'','',0,1);
INSERT INTO "allocation_run" VALUES(3,3,'what-if','{"projects": {"tides-id": 1}, "lecturers": {"lee-id": 1}}','approx','size',60,0,'finished',1,'{"stage": "improving", "history": [[0.0, 4, 4, 4], [0.0, 4, 4, 4]], "placed": 4, "upper_bound": 4, "lower_bound": 4, "choice_sum": 3}',0,'{}','','2026-12-24 18:34:09.292067','2026-12-24 18:34:09.296864','2026-12-24 18:34:09.296864','2026-12-24 18:34:09.308570',1,1,1,'Beside run 1: 1 student placed differently.','',0,1);
INSERT INTO "allocation_run" VALUES(4,4,'by-hand','{}','approx','size',60,0,'finished',0,'{}',0,'{}','','2026-12-24 18:34:09.522202','2026-12-24 18:34:09.519525','2026-12-24 18:34:09.522020','2026-12-24 18:34:09.519525',1,1,2,'Beside run 1: 1 fewer student; 1 student placed differently.','',0,1);
CREATE TABLE "allocation_signoff" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "agreed" bool NOT NULL, "project_id" bigint NOT NULL REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "signoff_once" UNIQUE ("student_id", "project_id"));
INSERT INTO "allocation_signoff" VALUES(1,1,2,1);
CREATE TABLE "allocation_snapshot" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "student_count" integer unsigned NOT NULL CHECK ("student_count" >= 0), "content" text NOT NULL CHECK ((JSON_VALID("content") OR "content" IS NULL)), "rows" text NOT NULL CHECK ((JSON_VALID("rows") OR "rows" IS NULL)), "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "frozen_once" UNIQUE ("round_id", "revision"));
INSERT INTO "allocation_snapshot" VALUES(1,7,5,'{"format": 2, "extra_columns": ["Mark", "Invented column"], "project_columns": ["Invented project column"], "cohort_order": {"kind": "marks", "column": "Mark"}, "lecturers": [{"id": "lee-id", "load": 1, "name": "Invented lee name", "email": "lee@example.org", "ranks": []}, {"id": "moe-id", "load": 3, "name": "Invented moe name", "email": "moe@example.org", "ranks": [["cy-id", 1], ["ana-id", 2]]}], "projects": [{"id": "tides-id", "lecturer": "lee-id", "places": 1, "title": "Invented tides title", "description": "Invented tides description", "programmes": ["Invented programme"], "extra": {"Invented project column": "Invented tides area"}, "is_own_idea": false, "tags": ["Invented tag"]}, {"id": "birds-id", "lecturer": "moe-id", "places": 1, "title": "Invented birds title", "description": "Invented birds description", "programmes": ["Invented programme"], "extra": {"Invented project column": "Invented birds area"}, "is_own_idea": false, "tags": ["Invented tag"]}, {"id": "spare-id", "lecturer": "moe-id", "places": 1, "title": "Invented spare title", "description": "Invented spare description", "programmes": ["Invented programme"], "extra": {"Invented project column": "Invented spare area"}, "is_own_idea": false, "tags": ["Invented tag"]}, {"id": "P4", "lecturer": "moe-id", "places": 1, "title": "Invented dan idea", "description": "Invented dan plan", "programmes": [], "extra": {}, "is_own_idea": true, "tags": []}], "students": [{"id": "ana-id", "name": "Invented ana name", "email": "ana@example.org", "programme": "Invented programme", "choices": [["tides-id"], ["birds-id", "spare-id"]], "extra": {"Mark": "71.25", "Invented column": "Invented ana note"}, "left_out": []}, {"id": "ben-id", "name": "Invented ben name", "email": "ben@example.org", "programme": "Invented programme", "choices": [["tides-id"]], "extra": {"Mark": "64.75", "Invented column": "Invented ben note"}, "left_out": []}, {"id": "cy-id", "name": "Invented cy name", "email": "cy@example.org", "programme": "Invented programme", "choices": [["birds-id"], ["tides-id"]], "extra": {"Mark": "58.125", "Invented column": "Invented cy note"}, "left_out": [[1, "Invented cy wish"]]}, {"id": "dan-id", "name": "Invented dan name", "email": "dan@example.org", "programme": "Invented programme", "choices": [], "extra": {"Mark": "52.375", "Invented column": "Invented dan note"}, "left_out": []}, {"id": "eve-id", "name": "Invented eve name", "email": "eve@example.org", "programme": "Invented programme", "choices": [["tides-id"]], "extra": {"Mark": "41.625", "Invented column": "Invented eve note"}, "left_out": []}], "pins": [["dan-id", "P4", "Their own project, accepted by lecturer moe-id"]], "vetoes": [["ana-id", "spare-id", "Invented ana veto"], ["cy-id", "tides-id", "It suits Invented ana name, says lee@example.org"]]}','{"students": {"ana-id": 1, "ben-id": 2, "cy-id": 3, "dan-id": 4, "eve-id": 5}, "projects": {"tides-id": 1, "birds-id": 2, "spare-id": 3, "P4": 4}, "lecturers": {"lee-id": 1, "moe-id": 2}}',1);
INSERT INTO "allocation_snapshot" VALUES(2,13,4,'{"format": 2, "extra_columns": ["Mark", "Invented column"], "project_columns": ["Invented project column"], "cohort_order": {"kind": "marks", "column": "Mark"}, "lecturers": [{"id": "lee-id", "load": 1, "name": "Invented lee name", "email": "lee@example.org", "ranks": []}, {"id": "moe-id", "load": 3, "name": "Invented moe name", "email": "moe@example.org", "ranks": [["cy-id", 1], ["ana-new-id", 2]]}], "projects": [{"id": "tides-id", "lecturer": "lee-id", "places": 1, "title": "Invented tides title", "description": "Invented tides description", "programmes": ["Invented programme"], "co_supervisors": ["moe-id"], "shares": [1, "0.25"], "extra": {"Invented project column": "Invented tides area"}, "is_own_idea": false, "tags": ["Invented tag"]}, {"id": "birds-id", "lecturer": "moe-id", "places": 1, "title": "Invented birds title", "description": "Invented birds description", "programmes": ["Invented programme"], "co_supervisors": [], "shares": [], "extra": {"Invented project column": "Invented birds area"}, "is_own_idea": false, "tags": ["Invented tag"]}, {"id": "spare-id", "lecturer": "moe-id", "places": 1, "title": "Invented spare title", "description": "Invented spare description", "programmes": ["Invented programme"], "co_supervisors": [], "shares": [], "extra": {"Invented project column": "Invented spare area"}, "is_own_idea": false, "tags": ["Invented tag"]}, {"id": "P4", "lecturer": "moe-id", "places": 1, "title": "Invented dan idea", "description": "Invented dan plan", "programmes": [], "co_supervisors": [], "shares": [], "extra": {}, "is_own_idea": true, "tags": []}], "students": [{"id": "ana-new-id", "name": "Invented ana name", "email": "ana@example.org", "programme": "Invented programme", "choices": [["tides-id"], ["birds-id", "spare-id"]], "extra": {"Mark": "71.25", "Invented column": "Invented ana note"}, "joint_application": "", "left_out": [], "published_on": "tides-id"}, {"id": "ben-id", "name": "Invented ben name", "email": "ben@example.org", "programme": "Invented programme", "choices": [["tides-id"]], "extra": {"Mark": "64.75", "Invented column": "Invented ben note"}, "joint_application": "Invented ben label", "left_out": [], "published_on": ""}, {"id": "cy-id", "name": "Invented cy name", "email": "cy@example.org", "programme": "Invented programme", "choices": [["birds-id"], ["tides-id"]], "extra": {"Mark": "58.125", "Invented column": "Invented cy note"}, "joint_application": "", "left_out": [[1, "Invented cy wish"]], "published_on": "birds-id"}, {"id": "dan-id", "name": "Invented dan name", "email": "dan@example.org", "programme": "Invented programme", "choices": [], "extra": {"Mark": "52.375", "Invented column": "Invented dan note"}, "joint_application": "", "left_out": [], "published_on": ""}], "pins": [["dan-id", "P4", "Their own project, accepted by lecturer moe-id"]], "vetoes": [["ana-new-id", "spare-id", "Invented ana veto"], ["cy-id", "tides-id", "It suits Invented ana name, says lee@example.org"]]}','{"students": {"ana-new-id": 1, "ben-id": 2, "cy-id": 3, "dan-id": 4}, "projects": {"tides-id": 1, "birds-id": 2, "spare-id": 3, "P4": 4}, "lecturers": {"lee-id": 1, "moe-id": 2}}',1);
CREATE TABLE "allocation_stage" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "kind" varchar(16) NOT NULL, "opened_at" datetime NOT NULL, "deadline" datetime NULL, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "stage_once" UNIQUE ("round_id", "kind"));
INSERT INTO "allocation_stage" VALUES(1,'proposing','2026-12-24 18:34:08.615473','2026-12-24 18:34:09.206126',1);
INSERT INTO "allocation_stage" VALUES(2,'choosing','2026-12-24 18:34:08.707325','2026-12-24 18:34:09.212371',1);
INSERT INTO "allocation_stage" VALUES(3,'ranking','2026-12-24 18:34:08.779189','2026-12-24 18:34:09.214159',1);
CREATE TABLE "allocation_statement" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "text" text NOT NULL, "project_id" bigint NOT NULL REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "statement_once" UNIQUE ("student_id", "project_id"));
INSERT INTO "allocation_statement" VALUES(1,'Invented ana statement',2,1);
CREATE TABLE "allocation_student" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "code" varchar(100) NOT NULL, "key" varchar(300) NOT NULL, "withdrawn" bool NOT NULL, "name" varchar(300) NOT NULL, "email" varchar(300) NOT NULL, "link_nonce" varchar(32) NOT NULL, "link_revoked" bool NOT NULL, "invited_email" varchar(300) NOT NULL, "preferences_source" varchar(16) NOT NULL, "preferences_saved_at" datetime NULL, "programme" varchar(300) NOT NULL, "extra" text NOT NULL CHECK ((JSON_VALID("extra") OR "extra" IS NULL)), "receipt" varchar(16) NOT NULL, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, "joint_application" varchar(300) NOT NULL, "left_out" text NOT NULL CHECK ((JSON_VALID("left_out") OR "left_out" IS NULL)), "removed_choices" text NOT NULL CHECK ((JSON_VALID("removed_choices") OR "removed_choices" IS NULL)), CONSTRAINT "student_id_once" UNIQUE ("round_id", "key"));
INSERT INTO "allocation_student" VALUES(1,'ana-new-id','ana-new-id',0,'Invented ana name','ana@example.org','80cad2d07a94966667c54b15e3dc9e08',0,'ana@example.org','online','2026-12-24 18:34:08.848679','Invented programme','{"Mark": "71.25", "Invented column": "Invented ana note"}','508E265B',1,'','[]','[]');
INSERT INTO "allocation_student" VALUES(2,'ben-id','ben-id',0,'Invented ben name','ben@example.org','419c39e342b0e7bb1d4fa19ae19dc9ac',0,'ben@example.org','import','2026-12-24 18:34:08.416338','Invented programme','{"Mark": "64.75", "Invented column": "Invented ben note"}','',1,'Invented ben label','[]','[]');
INSERT INTO "allocation_student" VALUES(3,'cy-id','cy-id',0,'Invented cy name','cy@example.org','15656ea42affb71a4636dfd8158ac9e2',0,'cy@example.org','import','2026-12-24 18:34:08.416338','Invented programme','{"Mark": "58.125", "Invented column": "Invented cy note"}','',1,'','[[1, "Invented cy wish"]]','["Invented gone title"]');
INSERT INTO "allocation_student" VALUES(4,'dan-id','dan-id',0,'Invented dan name','dan@example.org','9e1259b0e4c4bfa6ed36f64490dd567a',0,'dan@example.org','',NULL,'Invented programme','{"Mark": "52.375", "Invented column": "Invented dan note"}','',1,'','[]','[]');
CREATE TABLE "allocation_studentproposal" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "title" varchar(300) NOT NULL, "description" text NOT NULL, "status" varchar(16) NOT NULL, "reply" text NOT NULL, "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "lecturer_id" bigint NOT NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "project_id" bigint NULL UNIQUE REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL UNIQUE REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_studentproposal" VALUES(1,'Invented dan idea','Invented dan plan','accepted','Invented dan reply',1,2,4,4);
CREATE TABLE "allocation_upload" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "created_at" datetime NOT NULL, "file_names" text NOT NULL CHECK ((JSON_VALID("file_names") OR "file_names" IS NULL)), "is_long" bool NOT NULL, "mapping" text NOT NULL CHECK ((JSON_VALID("mapping") OR "mapping" IS NULL)), "decisions" text NOT NULL CHECK ((JSON_VALID("decisions") OR "decisions" IS NULL)), "preview" text NULL CHECK ((JSON_VALID("preview") OR "preview" IS NULL)), "previewed_revision" integer unsigned NULL CHECK ("previewed_revision" >= 0), "confirmed_digest" varchar(64) NOT NULL, "task" varchar(16) NOT NULL, "claim" varchar(32) NOT NULL, "attempts" integer unsigned NOT NULL CHECK ("attempts" >= 0), "heartbeat_at" datetime NULL, "progress" text NOT NULL, "failure" text NOT NULL, "imported_at" datetime NULL, "summary" text NOT NULL, "undo" text NULL CHECK ((JSON_VALID("undo") OR "undo" IS NULL)), "undone_at" datetime NULL, "asked_by_id" bigint NULL REFERENCES "accounts_user" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_upload" VALUES(1,'2026-12-24 18:34:08.437892','["Invented file students.csv"]',0,'{}','{}',NULL,1,'c22cb8f9e4b4d94b3dbc075c88e2255c67392da91b67d3ee0c1bbb865aa80600','','',1,'2026-12-24 18:34:08.559147','Storing','','2026-12-24 18:34:08.597704','Students: 2 changed.','{"before": {"format": 2, "extra_columns": ["Mark", "Invented column"], "project_columns": ["Invented project column"], "cohort_order": {"kind": "marks", "column": "Mark"}, "lecturers": [], "projects": [], "students": [{"id": "ana-id", "name": "Invented ana old name", "email": "ana@example.org", "programme": "Invented programme", "choices": [["tides-id"], ["birds-id"]], "extra": {"Mark": "71.25", "Invented column": "Invented ana note"}}, {"id": "ben-id", "name": "Invented ben old name", "email": "ben@example.org", "programme": "Invented programme", "choices": [["tides-id"]], "extra": {"Mark": "64.75", "Invented column": "Invented ben note"}}], "pins": [], "vetoes": []}, "after": {"format": 2, "extra_columns": ["Mark", "Invented column"], "project_columns": ["Invented project column"], "cohort_order": {"kind": "marks", "column": "Mark"}, "lecturers": [], "projects": [], "students": [{"id": "ana-id", "name": "Invented ana name", "email": "ana@example.org", "programme": "Invented programme", "choices": [["tides-id"], ["birds-id"]], "extra": {"Mark": "71.25", "Invented column": "Invented ana note"}}, {"id": "ben-id", "name": "Invented ben name", "email": "ben@example.org", "programme": "Invented programme", "choices": [["tides-id"]], "extra": {"Mark": "64.75", "Invented column": "Invented ben note"}}], "pins": [], "vetoes": []}, "provenance": {"students": {"ana-id": ["import", "2026-12-24 18:34:08.416338+00:00", ""], "ben-id": ["import", "2026-12-24 18:34:08.416338+00:00", ""]}, "lecturers": {}, "projects": {}}}',NULL,1,1);
INSERT INTO "allocation_upload" VALUES(2,'2026-12-24 18:34:10.369851','["Invented file students.csv"]',0,'{"format": 1, "students": {"Invented ana spelling": "ana-new-id"}, "tables": {"Invented file students.csv": {"cells": {"A2": "ana-new-id"}, "namesakes": {"ana-new-id": "same"}, "contents": {"sheet": "b60b31c6c81b15fa", "2": "780cb1558e3d890b"}, "headings": ["Student", "Choice 1"]}}}','{"typed students": "keep"}','{"notes": [], "marks": {}, "format": 2, "error_count": 0, "errors": [], "warning_count": 0, "warnings": [], "problems_csv": "\ufeffKind,File,Sheet,Cell,Problem,Remedy\r\n", "questions": [{"path": ["tables", "Invented file students.csv", "namesakes", "ana-new-id"], "text": "This row has the name of student \u201cana-new-id\u201d, who is in the round. Is it theirs?", "hint": "", "count": 1, "options": [["same", "Yes: update them"], ["add", "No: add another student"], ["leave out", "Leave this row out"]], "answer": "same", "refused": "", "likely": "same", "assumed": false, "takes_any": "", "takes_number": false, "where": "Invented file students.csv", "spot": ["47d272a52d0c", 2, 0], "cells": [["A2", ["47d272a52d0c", 2, 0]]], "more": 0}], "ids": {}, "tables": [{"name": "Invented file students.csv", "kind": "Students", "why_left_out": "", "is_asked_about": false, "rows": 1, "heading_row": 1, "first_rows": [["1", "Student, Choice 1"], ["2", "ana-new-id, spare-id"]], "columns": [{"at": 0, "key": "Student", "is_headed": true, "role": "student", "label": "Student id", "note": "", "blank": "", "is_asked_about": false}, {"at": 1, "key": "Choice 1", "is_headed": true, "role": "choice 1", "label": "1st choice", "note": "", "blank": "", "is_asked_about": false}], "roles": [["student", "Student id"], ["name", "Name"], ["first name", "First name"], ["last name", "Last name"], ["email", "Email"], ["programme", "Programme"], ["list", "A list of choices in one cell"], ["score", "Ranks or scores for the project it names"], ["project", "Project, with a row for each choice"], ["rank", "Rank or score of that row''s project"], ["part", "Second part of the project to its left, such as a unit"], ["wanted", "Whether that row is a choice or a refusal"], ["pin", "The project that they are fixed on"], ["veto", "Projects that they must not get"], ["joint application", "Joint application: the same label, placed together"], ["partner", "Partners, with whom they apply jointly"], ["timestamp", "When they answered"], ["marks", "Marks that order applicants (higher is better)"], ["positions", "Positions that order applicants (lower is better)"], ["withdrawn", "Withdrawn"], ["keep", "Keep as a column of your own"], ["choices left out", "Choices left out"], ["leave out", "Leave out"], ["choice 1", "1st choice"], ["choice 2", "2nd choice"], ["choice 3", "3rd choice"], ["choice 4", "4th choice"], ["choice 5", "5th choice"]], "token": "47d272a52d0c", "passed_over": [], "sheet": "Invented file students.csv", "ranges": ["A1:B"], "can_grow": true, "swapped": false, "in_lines": false, "separator": "commas", "originals": {"A2": "ana-new-id"}, "outside": "", "left_out": [], "cells": {"count": 2, "starts": [1], "chunks": ["eAGLjjbUUYhWCi4pTUnNK1HSUVByzsjPTE5VMFSKBXKAAtFAOjoWRBiBVCbmJermpZbrZqaAFBcXJBalgtioimMBI3cX8Q=="]}}], "sheets_left_out": [], "students": [{"student": "ana-new-id: Invented ana name", "place": "Invented file students.csv, row 2", "cells": ["Choice 1: spare-id"], "choices": [["spare-id: Invented spare title"]]}], "decisions": [{"key": "typed students", "text": "The files differ from the choices of 1 student as entered online. Which count?", "concerning": "ana-new-id", "options": [["keep", "Keep what was entered online"], ["replace", "Replace it with what the files say"]], "answer": "keep"}, {"key": "missing students", "text": "The round has 3 students that the files do not. What should be done?", "concerning": "ben-id, cy-id, dan-id", "options": [["keep", "Keep them"], ["withdraw", "Withdraw them: they are left out of runs, and can be restored"]], "answer": "keep"}], "changes": [{"name": "Students", "unchanged": 1, "not_in_files": 3, "added": {"count": 0, "records": []}, "changed": {"count": 0, "records": []}, "removed": {"count": 0, "records": []}}, {"name": "Projects", "unchanged": 0, "not_in_files": 4, "added": {"count": 0, "records": []}, "changed": {"count": 0, "records": []}, "removed": {"count": 0, "records": []}}, {"name": "Lecturers", "unchanged": 0, "not_in_files": 2, "added": {"count": 0, "records": []}, "changed": {"count": 0, "records": []}, "removed": {"count": 0, "records": []}}, {"name": "Rankings", "unchanged": 1, "not_in_files": 0, "added": {"count": 0, "records": []}, "changed": {"count": 0, "records": []}, "removed": {"count": 0, "records": []}}, {"name": "Marking", "unchanged": 1, "not_in_files": 0, "added": {"count": 0, "records": []}, "changed": {"count": 0, "records": []}, "removed": {"count": 0, "records": []}}], "new_order": "", "is_ready": true, "changes_anything": false, "alters_records": false, "summary": "", "digest": "a100943533bf84fa4a93180524388511983532746f49edad3e452bc5ddcb1dbb"}',13,'','','',1,'2026-12-24 18:34:10.439876','','',NULL,'',NULL,NULL,1,1);
CREATE TABLE "allocation_uploadfile" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(255) NOT NULL, "content" BLOB NOT NULL, "upload_id" bigint NOT NULL REFERENCES "allocation_upload" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_uploadfile" VALUES(2,'Invented file students.csv',X'53747564656E742C43686F69636520310D0A616E612D6E65772D69642C73706172652D69640D0A',2);
CREATE TABLE "allocation_veto" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "reason" text NOT NULL, "by_lecturer" bool NOT NULL, "project_id" bigint NOT NULL REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "vetoed_once" UNIQUE ("student_id", "project_id"));
INSERT INTO "allocation_veto" VALUES(1,'Invented ana veto',1,3,1);
INSERT INTO "allocation_veto" VALUES(2,'It suits Invented ana name, says lee@example.org',0,1,3);
CREATE TABLE "auth_group" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(150) NOT NULL UNIQUE);
CREATE TABLE "auth_group_permissions" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "group_id" integer NOT NULL REFERENCES "auth_group" ("id") DEFERRABLE INITIALLY DEFERRED, "permission_id" integer NOT NULL REFERENCES "auth_permission" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "auth_permission" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "content_type_id" integer NOT NULL REFERENCES "django_content_type" ("id") DEFERRABLE INITIALLY DEFERRED, "codename" varchar(100) NOT NULL, "name" varchar(255) NOT NULL);
INSERT INTO "auth_permission" VALUES(1,1,'add_user','Can add user');
INSERT INTO "auth_permission" VALUES(2,1,'change_user','Can change user');
INSERT INTO "auth_permission" VALUES(3,1,'delete_user','Can delete user');
INSERT INTO "auth_permission" VALUES(4,1,'view_user','Can view user');
INSERT INTO "auth_permission" VALUES(5,2,'add_cacheentry','Can add cache entry');
INSERT INTO "auth_permission" VALUES(6,2,'change_cacheentry','Can change cache entry');
INSERT INTO "auth_permission" VALUES(7,2,'delete_cacheentry','Can delete cache entry');
INSERT INTO "auth_permission" VALUES(8,2,'view_cacheentry','Can view cache entry');
INSERT INTO "auth_permission" VALUES(9,3,'add_lecturer','Can add lecturer');
INSERT INTO "auth_permission" VALUES(10,3,'change_lecturer','Can change lecturer');
INSERT INTO "auth_permission" VALUES(11,3,'delete_lecturer','Can delete lecturer');
INSERT INTO "auth_permission" VALUES(12,3,'view_lecturer','Can view lecturer');
INSERT INTO "auth_permission" VALUES(13,4,'add_project','Can add project');
INSERT INTO "auth_permission" VALUES(14,4,'change_project','Can change project');
INSERT INTO "auth_permission" VALUES(15,4,'delete_project','Can delete project');
INSERT INTO "auth_permission" VALUES(16,4,'view_project','Can view project');
INSERT INTO "auth_permission" VALUES(17,5,'add_projectproposal','Can add project proposal');
INSERT INTO "auth_permission" VALUES(18,5,'change_projectproposal','Can change project proposal');
INSERT INTO "auth_permission" VALUES(19,5,'delete_projectproposal','Can delete project proposal');
INSERT INTO "auth_permission" VALUES(20,5,'view_projectproposal','Can view project proposal');
INSERT INTO "auth_permission" VALUES(21,6,'add_round','Can add round');
INSERT INTO "auth_permission" VALUES(22,6,'change_round','Can change round');
INSERT INTO "auth_permission" VALUES(23,6,'delete_round','Can delete round');
INSERT INTO "auth_permission" VALUES(24,6,'view_round','Can view round');
INSERT INTO "auth_permission" VALUES(25,7,'add_rememberedmapping','Can add remembered mapping');
INSERT INTO "auth_permission" VALUES(26,7,'change_rememberedmapping','Can change remembered mapping');
INSERT INTO "auth_permission" VALUES(27,7,'delete_rememberedmapping','Can delete remembered mapping');
INSERT INTO "auth_permission" VALUES(28,7,'view_rememberedmapping','Can view remembered mapping');
INSERT INTO "auth_permission" VALUES(29,8,'add_coordinator','Can add coordinator');
INSERT INTO "auth_permission" VALUES(30,8,'change_coordinator','Can change coordinator');
INSERT INTO "auth_permission" VALUES(31,8,'delete_coordinator','Can delete coordinator');
INSERT INTO "auth_permission" VALUES(32,8,'view_coordinator','Can view coordinator');
INSERT INTO "auth_permission" VALUES(33,9,'add_run','Can add run');
INSERT INTO "auth_permission" VALUES(34,9,'change_run','Can change run');
INSERT INTO "auth_permission" VALUES(35,9,'delete_run','Can delete run');
INSERT INTO "auth_permission" VALUES(36,9,'view_run','Can view run');
INSERT INTO "auth_permission" VALUES(37,10,'add_publication','Can add publication');
INSERT INTO "auth_permission" VALUES(38,10,'change_publication','Can change publication');
INSERT INTO "auth_permission" VALUES(39,10,'delete_publication','Can delete publication');
INSERT INTO "auth_permission" VALUES(40,10,'view_publication','Can view publication');
INSERT INTO "auth_permission" VALUES(41,11,'add_allocation','Can add allocation');
INSERT INTO "auth_permission" VALUES(42,11,'change_allocation','Can change allocation');
INSERT INTO "auth_permission" VALUES(43,11,'delete_allocation','Can delete allocation');
INSERT INTO "auth_permission" VALUES(44,11,'view_allocation','Can view allocation');
INSERT INTO "auth_permission" VALUES(45,12,'add_snapshot','Can add snapshot');
INSERT INTO "auth_permission" VALUES(46,12,'change_snapshot','Can change snapshot');
INSERT INTO "auth_permission" VALUES(47,12,'delete_snapshot','Can delete snapshot');
INSERT INTO "auth_permission" VALUES(48,12,'view_snapshot','Can view snapshot');
INSERT INTO "auth_permission" VALUES(49,13,'add_stage','Can add stage');
INSERT INTO "auth_permission" VALUES(50,13,'change_stage','Can change stage');
INSERT INTO "auth_permission" VALUES(51,13,'delete_stage','Can delete stage');
INSERT INTO "auth_permission" VALUES(52,13,'view_stage','Can view stage');
INSERT INTO "auth_permission" VALUES(53,14,'add_student','Can add student');
INSERT INTO "auth_permission" VALUES(54,14,'change_student','Can change student');
INSERT INTO "auth_permission" VALUES(55,14,'delete_student','Can delete student');
INSERT INTO "auth_permission" VALUES(56,14,'view_student','Can view student');
INSERT INTO "auth_permission" VALUES(57,15,'add_ranking','Can add ranking');
INSERT INTO "auth_permission" VALUES(58,15,'change_ranking','Can change ranking');
INSERT INTO "auth_permission" VALUES(59,15,'delete_ranking','Can delete ranking');
INSERT INTO "auth_permission" VALUES(60,15,'view_ranking','Can view ranking');
INSERT INTO "auth_permission" VALUES(61,16,'add_pin','Can add pin');
INSERT INTO "auth_permission" VALUES(62,16,'change_pin','Can change pin');
INSERT INTO "auth_permission" VALUES(63,16,'delete_pin','Can delete pin');
INSERT INTO "auth_permission" VALUES(64,16,'view_pin','Can view pin');
INSERT INTO "auth_permission" VALUES(65,17,'add_outcome','Can add outcome');
INSERT INTO "auth_permission" VALUES(66,17,'change_outcome','Can change outcome');
INSERT INTO "auth_permission" VALUES(67,17,'delete_outcome','Can delete outcome');
INSERT INTO "auth_permission" VALUES(68,17,'view_outcome','Can view outcome');
INSERT INTO "auth_permission" VALUES(69,18,'add_mail','Can add mail');
INSERT INTO "auth_permission" VALUES(70,18,'change_mail','Can change mail');
INSERT INTO "auth_permission" VALUES(71,18,'delete_mail','Can delete mail');
INSERT INTO "auth_permission" VALUES(72,18,'view_mail','Can view mail');
INSERT INTO "auth_permission" VALUES(73,19,'add_extension','Can add extension');
INSERT INTO "auth_permission" VALUES(74,19,'change_extension','Can change extension');
INSERT INTO "auth_permission" VALUES(75,19,'delete_extension','Can delete extension');
INSERT INTO "auth_permission" VALUES(76,19,'view_extension','Can view extension');
INSERT INTO "auth_permission" VALUES(77,20,'add_draft','Can add draft');
INSERT INTO "auth_permission" VALUES(78,20,'change_draft','Can change draft');
INSERT INTO "auth_permission" VALUES(79,20,'delete_draft','Can delete draft');
INSERT INTO "auth_permission" VALUES(80,20,'view_draft','Can view draft');
INSERT INTO "auth_permission" VALUES(81,21,'add_choice','Can add choice');
INSERT INTO "auth_permission" VALUES(82,21,'change_choice','Can change choice');
INSERT INTO "auth_permission" VALUES(83,21,'delete_choice','Can delete choice');
INSERT INTO "auth_permission" VALUES(84,21,'view_choice','Can view choice');
INSERT INTO "auth_permission" VALUES(85,22,'add_auditentry','Can add audit entry');
INSERT INTO "auth_permission" VALUES(86,22,'change_auditentry','Can change audit entry');
INSERT INTO "auth_permission" VALUES(87,22,'delete_auditentry','Can delete audit entry');
INSERT INTO "auth_permission" VALUES(88,22,'view_auditentry','Can view audit entry');
INSERT INTO "auth_permission" VALUES(89,23,'add_studentproposal','Can add student proposal');
INSERT INTO "auth_permission" VALUES(90,23,'change_studentproposal','Can change student proposal');
INSERT INTO "auth_permission" VALUES(91,23,'delete_studentproposal','Can delete student proposal');
INSERT INTO "auth_permission" VALUES(92,23,'view_studentproposal','Can view student proposal');
INSERT INTO "auth_permission" VALUES(93,24,'add_upload','Can add upload');
INSERT INTO "auth_permission" VALUES(94,24,'change_upload','Can change upload');
INSERT INTO "auth_permission" VALUES(95,24,'delete_upload','Can delete upload');
INSERT INTO "auth_permission" VALUES(96,24,'view_upload','Can view upload');
INSERT INTO "auth_permission" VALUES(97,25,'add_uploadfile','Can add upload file');
INSERT INTO "auth_permission" VALUES(98,25,'change_uploadfile','Can change upload file');
INSERT INTO "auth_permission" VALUES(99,25,'delete_uploadfile','Can delete upload file');
INSERT INTO "auth_permission" VALUES(100,25,'view_uploadfile','Can view upload file');
INSERT INTO "auth_permission" VALUES(101,26,'add_veto','Can add veto');
INSERT INTO "auth_permission" VALUES(102,26,'change_veto','Can change veto');
INSERT INTO "auth_permission" VALUES(103,26,'delete_veto','Can delete veto');
INSERT INTO "auth_permission" VALUES(104,26,'view_veto','Can view veto');
INSERT INTO "auth_permission" VALUES(105,27,'add_publishedcosupervisor','Can add published co supervisor');
INSERT INTO "auth_permission" VALUES(106,27,'change_publishedcosupervisor','Can change published co supervisor');
INSERT INTO "auth_permission" VALUES(107,27,'delete_publishedcosupervisor','Can delete published co supervisor');
INSERT INTO "auth_permission" VALUES(108,27,'view_publishedcosupervisor','Can view published co supervisor');
INSERT INTO "auth_permission" VALUES(109,28,'add_cosupervisor','Can add co supervisor');
INSERT INTO "auth_permission" VALUES(110,28,'change_cosupervisor','Can change co supervisor');
INSERT INTO "auth_permission" VALUES(111,28,'delete_cosupervisor','Can delete co supervisor');
INSERT INTO "auth_permission" VALUES(112,28,'view_cosupervisor','Can view co supervisor');
INSERT INTO "auth_permission" VALUES(113,29,'add_partnerinvitation','Can add partner invitation');
INSERT INTO "auth_permission" VALUES(114,29,'change_partnerinvitation','Can change partner invitation');
INSERT INTO "auth_permission" VALUES(115,29,'delete_partnerinvitation','Can delete partner invitation');
INSERT INTO "auth_permission" VALUES(116,29,'view_partnerinvitation','Can view partner invitation');
INSERT INTO "auth_permission" VALUES(117,30,'add_document','Can add document');
INSERT INTO "auth_permission" VALUES(118,30,'change_document','Can change document');
INSERT INTO "auth_permission" VALUES(119,30,'delete_document','Can delete document');
INSERT INTO "auth_permission" VALUES(120,30,'view_document','Can view document');
INSERT INTO "auth_permission" VALUES(121,31,'add_bookmark','Can add bookmark');
INSERT INTO "auth_permission" VALUES(122,31,'change_bookmark','Can change bookmark');
INSERT INTO "auth_permission" VALUES(123,31,'delete_bookmark','Can delete bookmark');
INSERT INTO "auth_permission" VALUES(124,31,'view_bookmark','Can view bookmark');
INSERT INTO "auth_permission" VALUES(125,32,'add_signoff','Can add sign off');
INSERT INTO "auth_permission" VALUES(126,32,'change_signoff','Can change sign off');
INSERT INTO "auth_permission" VALUES(127,32,'delete_signoff','Can delete sign off');
INSERT INTO "auth_permission" VALUES(128,32,'view_signoff','Can view sign off');
INSERT INTO "auth_permission" VALUES(129,33,'add_statement','Can add statement');
INSERT INTO "auth_permission" VALUES(130,33,'change_statement','Can change statement');
INSERT INTO "auth_permission" VALUES(131,33,'delete_statement','Can delete statement');
INSERT INTO "auth_permission" VALUES(132,33,'view_statement','Can view statement');
INSERT INTO "auth_permission" VALUES(133,34,'add_formername','Can add former name');
INSERT INTO "auth_permission" VALUES(134,34,'change_formername','Can change former name');
INSERT INTO "auth_permission" VALUES(135,34,'delete_formername','Can delete former name');
INSERT INTO "auth_permission" VALUES(136,34,'view_formername','Can view former name');
INSERT INTO "auth_permission" VALUES(137,35,'add_draftmarker','Can add draft marker');
INSERT INTO "auth_permission" VALUES(138,35,'change_draftmarker','Can change draft marker');
INSERT INTO "auth_permission" VALUES(139,35,'delete_draftmarker','Can delete draft marker');
INSERT INTO "auth_permission" VALUES(140,35,'view_draftmarker','Can view draft marker');
INSERT INTO "auth_permission" VALUES(141,36,'add_markerscheme','Can add marker scheme');
INSERT INTO "auth_permission" VALUES(142,36,'change_markerscheme','Can change marker scheme');
INSERT INTO "auth_permission" VALUES(143,36,'delete_markerscheme','Can delete marker scheme');
INSERT INTO "auth_permission" VALUES(144,36,'view_markerscheme','Can view marker scheme');
INSERT INTO "auth_permission" VALUES(145,37,'add_publishedmarker','Can add published marker');
INSERT INTO "auth_permission" VALUES(146,37,'change_publishedmarker','Can change published marker');
INSERT INTO "auth_permission" VALUES(147,37,'delete_publishedmarker','Can delete published marker');
INSERT INTO "auth_permission" VALUES(148,37,'view_publishedmarker','Can view published marker');
INSERT INTO "auth_permission" VALUES(149,38,'add_markingpreference','Can add marking preference');
INSERT INTO "auth_permission" VALUES(150,38,'change_markingpreference','Can change marking preference');
INSERT INTO "auth_permission" VALUES(151,38,'delete_markingpreference','Can delete marking preference');
INSERT INTO "auth_permission" VALUES(152,38,'view_markingpreference','Can view marking preference');
INSERT INTO "auth_permission" VALUES(153,39,'add_preparedimport','Can add prepared import');
INSERT INTO "auth_permission" VALUES(154,39,'change_preparedimport','Can change prepared import');
INSERT INTO "auth_permission" VALUES(155,39,'delete_preparedimport','Can delete prepared import');
INSERT INTO "auth_permission" VALUES(156,39,'view_preparedimport','Can view prepared import');
INSERT INTO "auth_permission" VALUES(157,40,'add_emailaddress','Can add email address');
INSERT INTO "auth_permission" VALUES(158,40,'change_emailaddress','Can change email address');
INSERT INTO "auth_permission" VALUES(159,40,'delete_emailaddress','Can delete email address');
INSERT INTO "auth_permission" VALUES(160,40,'view_emailaddress','Can view email address');
INSERT INTO "auth_permission" VALUES(161,41,'add_emailconfirmation','Can add email confirmation');
INSERT INTO "auth_permission" VALUES(162,41,'change_emailconfirmation','Can change email confirmation');
INSERT INTO "auth_permission" VALUES(163,41,'delete_emailconfirmation','Can delete email confirmation');
INSERT INTO "auth_permission" VALUES(164,41,'view_emailconfirmation','Can view email confirmation');
INSERT INTO "auth_permission" VALUES(165,42,'add_socialaccount','Can add social account');
INSERT INTO "auth_permission" VALUES(166,42,'change_socialaccount','Can change social account');
INSERT INTO "auth_permission" VALUES(167,42,'delete_socialaccount','Can delete social account');
INSERT INTO "auth_permission" VALUES(168,42,'view_socialaccount','Can view social account');
INSERT INTO "auth_permission" VALUES(169,43,'add_socialapp','Can add social application');
INSERT INTO "auth_permission" VALUES(170,43,'change_socialapp','Can change social application');
INSERT INTO "auth_permission" VALUES(171,43,'delete_socialapp','Can delete social application');
INSERT INTO "auth_permission" VALUES(172,43,'view_socialapp','Can view social application');
INSERT INTO "auth_permission" VALUES(173,44,'add_socialtoken','Can add social application token');
INSERT INTO "auth_permission" VALUES(174,44,'change_socialtoken','Can change social application token');
INSERT INTO "auth_permission" VALUES(175,44,'delete_socialtoken','Can delete social application token');
INSERT INTO "auth_permission" VALUES(176,44,'view_socialtoken','Can view social application token');
INSERT INTO "auth_permission" VALUES(177,45,'add_permission','Can add permission');
INSERT INTO "auth_permission" VALUES(178,45,'change_permission','Can change permission');
INSERT INTO "auth_permission" VALUES(179,45,'delete_permission','Can delete permission');
INSERT INTO "auth_permission" VALUES(180,45,'view_permission','Can view permission');
INSERT INTO "auth_permission" VALUES(181,46,'add_group','Can add group');
INSERT INTO "auth_permission" VALUES(182,46,'change_group','Can change group');
INSERT INTO "auth_permission" VALUES(183,46,'delete_group','Can delete group');
INSERT INTO "auth_permission" VALUES(184,46,'view_group','Can view group');
INSERT INTO "auth_permission" VALUES(185,47,'add_contenttype','Can add content type');
INSERT INTO "auth_permission" VALUES(186,47,'change_contenttype','Can change content type');
INSERT INTO "auth_permission" VALUES(187,47,'delete_contenttype','Can delete content type');
INSERT INTO "auth_permission" VALUES(188,47,'view_contenttype','Can view content type');
INSERT INTO "auth_permission" VALUES(189,48,'add_session','Can add session');
INSERT INTO "auth_permission" VALUES(190,48,'change_session','Can change session');
INSERT INTO "auth_permission" VALUES(191,48,'delete_session','Can delete session');
INSERT INTO "auth_permission" VALUES(192,48,'view_session','Can view session');
CREATE TABLE "django_content_type" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "app_label" varchar(100) NOT NULL, "model" varchar(100) NOT NULL);
INSERT INTO "django_content_type" VALUES(1,'accounts','user');
INSERT INTO "django_content_type" VALUES(2,'accounts','cacheentry');
INSERT INTO "django_content_type" VALUES(3,'allocation','lecturer');
INSERT INTO "django_content_type" VALUES(4,'allocation','project');
INSERT INTO "django_content_type" VALUES(5,'allocation','projectproposal');
INSERT INTO "django_content_type" VALUES(6,'allocation','round');
INSERT INTO "django_content_type" VALUES(7,'allocation','rememberedmapping');
INSERT INTO "django_content_type" VALUES(8,'allocation','coordinator');
INSERT INTO "django_content_type" VALUES(9,'allocation','run');
INSERT INTO "django_content_type" VALUES(10,'allocation','publication');
INSERT INTO "django_content_type" VALUES(11,'allocation','allocation');
INSERT INTO "django_content_type" VALUES(12,'allocation','snapshot');
INSERT INTO "django_content_type" VALUES(13,'allocation','stage');
INSERT INTO "django_content_type" VALUES(14,'allocation','student');
INSERT INTO "django_content_type" VALUES(15,'allocation','ranking');
INSERT INTO "django_content_type" VALUES(16,'allocation','pin');
INSERT INTO "django_content_type" VALUES(17,'allocation','outcome');
INSERT INTO "django_content_type" VALUES(18,'allocation','mail');
INSERT INTO "django_content_type" VALUES(19,'allocation','extension');
INSERT INTO "django_content_type" VALUES(20,'allocation','draft');
INSERT INTO "django_content_type" VALUES(21,'allocation','choice');
INSERT INTO "django_content_type" VALUES(22,'allocation','auditentry');
INSERT INTO "django_content_type" VALUES(23,'allocation','studentproposal');
INSERT INTO "django_content_type" VALUES(24,'allocation','upload');
INSERT INTO "django_content_type" VALUES(25,'allocation','uploadfile');
INSERT INTO "django_content_type" VALUES(26,'allocation','veto');
INSERT INTO "django_content_type" VALUES(27,'allocation','publishedcosupervisor');
INSERT INTO "django_content_type" VALUES(28,'allocation','cosupervisor');
INSERT INTO "django_content_type" VALUES(29,'allocation','partnerinvitation');
INSERT INTO "django_content_type" VALUES(30,'allocation','document');
INSERT INTO "django_content_type" VALUES(31,'allocation','bookmark');
INSERT INTO "django_content_type" VALUES(32,'allocation','signoff');
INSERT INTO "django_content_type" VALUES(33,'allocation','statement');
INSERT INTO "django_content_type" VALUES(34,'allocation','formername');
INSERT INTO "django_content_type" VALUES(35,'allocation','draftmarker');
INSERT INTO "django_content_type" VALUES(36,'allocation','markerscheme');
INSERT INTO "django_content_type" VALUES(37,'allocation','publishedmarker');
INSERT INTO "django_content_type" VALUES(38,'allocation','markingpreference');
INSERT INTO "django_content_type" VALUES(39,'allocation','preparedimport');
INSERT INTO "django_content_type" VALUES(40,'account','emailaddress');
INSERT INTO "django_content_type" VALUES(41,'account','emailconfirmation');
INSERT INTO "django_content_type" VALUES(42,'socialaccount','socialaccount');
INSERT INTO "django_content_type" VALUES(43,'socialaccount','socialapp');
INSERT INTO "django_content_type" VALUES(44,'socialaccount','socialtoken');
INSERT INTO "django_content_type" VALUES(45,'auth','permission');
INSERT INTO "django_content_type" VALUES(46,'auth','group');
INSERT INTO "django_content_type" VALUES(47,'contenttypes','contenttype');
INSERT INTO "django_content_type" VALUES(48,'sessions','session');
CREATE TABLE "django_migrations" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "app" varchar(255) NOT NULL, "name" varchar(255) NOT NULL, "applied" datetime NOT NULL);
INSERT INTO "django_migrations" VALUES(1,'accounts','0001_initial','2026-12-24 18:34:02.492501');
INSERT INTO "django_migrations" VALUES(2,'account','0001_initial','2026-12-24 18:34:02.520017');
INSERT INTO "django_migrations" VALUES(3,'account','0002_email_max_length','2026-12-24 18:34:02.529997');
INSERT INTO "django_migrations" VALUES(4,'account','0003_alter_emailaddress_create_unique_verified_email','2026-12-24 18:34:02.547451');
INSERT INTO "django_migrations" VALUES(5,'account','0004_alter_emailaddress_drop_unique_email','2026-12-24 18:34:02.572733');
INSERT INTO "django_migrations" VALUES(6,'account','0005_emailaddress_idx_upper_email','2026-12-24 18:34:02.582916');
INSERT INTO "django_migrations" VALUES(7,'account','0006_emailaddress_lower','2026-12-24 18:34:02.595260');
INSERT INTO "django_migrations" VALUES(8,'account','0007_emailaddress_idx_email','2026-12-24 18:34:02.616721');
INSERT INTO "django_migrations" VALUES(9,'account','0008_emailaddress_unique_primary_email_fixup','2026-12-24 18:34:02.632012');
INSERT INTO "django_migrations" VALUES(10,'account','0009_emailaddress_unique_primary_email','2026-12-24 18:34:02.640971');
INSERT INTO "django_migrations" VALUES(11,'allocation','0001_initial','2026-12-24 18:34:03.839640');
INSERT INTO "django_migrations" VALUES(12,'allocation','0002_departments_rules','2026-12-24 18:34:04.612118');
INSERT INTO "django_migrations" VALUES(13,'allocation','0003_marking_loads','2026-12-24 18:34:04.787420');
INSERT INTO "django_migrations" VALUES(14,'allocation','0004_readers_and_implied_loads','2026-12-24 18:34:04.925731');
INSERT INTO "django_migrations" VALUES(15,'allocation','0005_mail_about_and_urgency','2026-12-24 18:34:05.066539');
INSERT INTO "django_migrations" VALUES(16,'allocation','0006_run_names_and_notes','2026-12-24 18:34:05.583562');
INSERT INTO "django_migrations" VALUES(17,'allocation','0007_applications','2026-12-24 18:34:06.236018');
INSERT INTO "django_migrations" VALUES(18,'allocation','0008_former_names','2026-12-24 18:34:06.280061');
INSERT INTO "django_migrations" VALUES(19,'allocation','0009_second_markers','2026-12-24 18:34:06.492068');
INSERT INTO "django_migrations" VALUES(20,'allocation','0010_programmes_bind','2026-12-24 18:34:06.546735');
INSERT INTO "django_migrations" VALUES(21,'allocation','0011_closed_rounds','2026-12-24 18:34:06.582199');
INSERT INTO "django_migrations" VALUES(22,'allocation','0012_prepared_imports','2026-12-24 18:34:07.019209');
INSERT INTO "django_migrations" VALUES(23,'contenttypes','0001_initial','2026-12-24 18:34:07.029321');
INSERT INTO "django_migrations" VALUES(24,'contenttypes','0002_remove_content_type_name','2026-12-24 18:34:07.093834');
INSERT INTO "django_migrations" VALUES(25,'auth','0001_initial','2026-12-24 18:34:07.115998');
INSERT INTO "django_migrations" VALUES(26,'auth','0002_alter_permission_name_max_length','2026-12-24 18:34:07.126992');
INSERT INTO "django_migrations" VALUES(27,'auth','0003_alter_user_email_max_length','2026-12-24 18:34:07.138510');
INSERT INTO "django_migrations" VALUES(28,'auth','0004_alter_user_username_opts','2026-12-24 18:34:07.147417');
INSERT INTO "django_migrations" VALUES(29,'auth','0005_alter_user_last_login_null','2026-12-24 18:34:07.161248');
INSERT INTO "django_migrations" VALUES(30,'auth','0006_require_contenttypes_0002','2026-12-24 18:34:07.166752');
INSERT INTO "django_migrations" VALUES(31,'auth','0007_alter_validators_add_error_messages','2026-12-24 18:34:07.182551');
INSERT INTO "django_migrations" VALUES(32,'auth','0008_alter_user_username_max_length','2026-12-24 18:34:07.191593');
INSERT INTO "django_migrations" VALUES(33,'auth','0009_alter_user_last_name_max_length','2026-12-24 18:34:07.199109');
INSERT INTO "django_migrations" VALUES(34,'auth','0010_alter_group_name_max_length','2026-12-24 18:34:07.216752');
INSERT INTO "django_migrations" VALUES(35,'auth','0011_update_proxy_permissions','2026-12-24 18:34:07.255034');
INSERT INTO "django_migrations" VALUES(36,'auth','0012_alter_user_first_name_max_length','2026-12-24 18:34:07.263305');
INSERT INTO "django_migrations" VALUES(37,'sessions','0001_initial','2026-12-24 18:34:07.275907');
INSERT INTO "django_migrations" VALUES(38,'socialaccount','0001_initial','2026-12-24 18:34:07.383337');
INSERT INTO "django_migrations" VALUES(39,'socialaccount','0002_token_max_lengths','2026-12-24 18:34:07.448521');
INSERT INTO "django_migrations" VALUES(40,'socialaccount','0003_extra_data_default_dict','2026-12-24 18:34:07.474445');
INSERT INTO "django_migrations" VALUES(41,'socialaccount','0004_app_provider_id_settings','2026-12-24 18:34:07.531518');
INSERT INTO "django_migrations" VALUES(42,'socialaccount','0005_socialtoken_nullable_app','2026-12-24 18:34:07.626354');
INSERT INTO "django_migrations" VALUES(43,'socialaccount','0006_alter_socialaccount_extra_data','2026-12-24 18:34:07.655234');
CREATE TABLE "django_session" ("session_key" varchar(40) NOT NULL PRIMARY KEY, "session_data" text NOT NULL, "expire_date" datetime NOT NULL);
CREATE TABLE placewell_backup (name PRIMARY KEY, value);
INSERT INTO "placewell_backup" VALUES('format','1');
INSERT INTO "placewell_backup" VALUES('taken_at','2026-12-24 18:34:10 UTC');
INSERT INTO "placewell_backup" VALUES('key_fingerprint','82fa351ba9721afc');
INSERT INTO "placewell_backup" VALUES('secret_key','');
CREATE TABLE "socialaccount_socialaccount" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "provider" varchar(200) NOT NULL, "uid" varchar(191) NOT NULL, "last_login" datetime NOT NULL, "date_joined" datetime NOT NULL, "user_id" bigint NOT NULL REFERENCES "accounts_user" ("id") DEFERRABLE INITIALLY DEFERRED, "extra_data" text NOT NULL CHECK ((JSON_VALID("extra_data") OR "extra_data" IS NULL)));
CREATE TABLE "socialaccount_socialapp" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "provider" varchar(30) NOT NULL, "name" varchar(40) NOT NULL, "client_id" varchar(191) NOT NULL, "secret" varchar(191) NOT NULL, "key" varchar(191) NOT NULL, "provider_id" varchar(200) NOT NULL, "settings" text NOT NULL CHECK ((JSON_VALID("settings") OR "settings" IS NULL)));
CREATE TABLE "socialaccount_socialtoken" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "token" text NOT NULL, "token_secret" text NOT NULL, "expires_at" datetime NULL, "account_id" integer NOT NULL REFERENCES "socialaccount_socialaccount" ("id") DEFERRABLE INITIALLY DEFERRED, "app_id" integer NULL REFERENCES "socialaccount_socialapp" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE INDEX "accounts_cacheentry_expires_ceed0ca7" ON "accounts_cacheentry" ("expires");
CREATE INDEX "account_emailconfirmation_email_address_id_5b7f8c58" ON "account_emailconfirmation" ("email_address_id");
CREATE UNIQUE INDEX "account_emailaddress_user_id_email_987c8728_uniq" ON "account_emailaddress" ("user_id", "email");
CREATE UNIQUE INDEX "unique_verified_email" ON "account_emailaddress" ("email") WHERE "verified";
CREATE INDEX "account_emailaddress_user_id_2c513194" ON "account_emailaddress" ("user_id");
CREATE INDEX "account_emailaddress_email_03be32b2" ON "account_emailaddress" ("email");
CREATE UNIQUE INDEX "unique_primary_email" ON "account_emailaddress" ("user_id", "primary") WHERE "primary";
CREATE INDEX "allocation_allocation_round_id_45c00713" ON "allocation_allocation" ("round_id");
CREATE INDEX "allocation_pin_project_id_219b2bbd" ON "allocation_pin" ("project_id");
CREATE INDEX "allocation_auditentry_user_id_d2f457dc" ON "allocation_auditentry" ("user_id");
CREATE INDEX "allocation_auditentry_lecturer_id_d4c7335a" ON "allocation_auditentry" ("lecturer_id");
CREATE INDEX "allocation_auditentry_round_id_00377b31" ON "allocation_auditentry" ("round_id");
CREATE INDEX "allocation_auditentry_student_id_89174a8b" ON "allocation_auditentry" ("student_id");
CREATE INDEX "allocation_studentproposal_lecturer_id_986fbcce" ON "allocation_studentproposal" ("lecturer_id");
CREATE INDEX "allocation_upload_asked_by_id_8b818730" ON "allocation_upload" ("asked_by_id");
CREATE INDEX "allocation_upload_round_id_6091d728" ON "allocation_upload" ("round_id");
CREATE INDEX "allocation_uploadfile_upload_id_0f90daaa" ON "allocation_uploadfile" ("upload_id");
CREATE INDEX "allocation_snapshot_round_id_649be0d4" ON "allocation_snapshot" ("round_id");
CREATE INDEX "allocation_stage_round_id_6430650f" ON "allocation_stage" ("round_id");
CREATE INDEX "allocation_extension_lecturer_id_1eaf1567" ON "allocation_extension" ("lecturer_id");
CREATE INDEX "allocation_extension_stage_id_b12e9a16" ON "allocation_extension" ("stage_id");
CREATE INDEX "allocation_extension_student_id_6d2c73fc" ON "allocation_extension" ("student_id");
CREATE INDEX "allocation_draft_lecturer_id_c45c9d08" ON "allocation_draft" ("lecturer_id");
CREATE INDEX "allocation_draft_student_id_35a491d4" ON "allocation_draft" ("student_id");
CREATE INDEX "allocation_veto_project_id_bcb3985f" ON "allocation_veto" ("project_id");
CREATE INDEX "allocation_veto_student_id_4091b78f" ON "allocation_veto" ("student_id");
CREATE INDEX "allocation_outcome_lecturer_id_b194e2f9" ON "allocation_outcome" ("lecturer_id");
CREATE INDEX "allocation_outcome_project_id_2f6a6bf3" ON "allocation_outcome" ("project_id");
CREATE INDEX "allocation_outcome_publication_id_49e8a413" ON "allocation_outcome" ("publication_id");
CREATE INDEX "allocation_outcome_student_id_4f10e4fe" ON "allocation_outcome" ("student_id");
CREATE INDEX "allocation_publishedcosupervisor_lecturer_id_e4afa98b" ON "allocation_publishedcosupervisor" ("lecturer_id");
CREATE INDEX "allocation_publishedcosupervisor_project_id_a30289b2" ON "allocation_publishedcosupervisor" ("project_id");
CREATE INDEX "allocation_publishedcosupervisor_publication_id_94251b75" ON "allocation_publishedcosupervisor" ("publication_id");
CREATE INDEX "allocation_cosupervisor_lecturer_id_d69e2010" ON "allocation_cosupervisor" ("lecturer_id");
CREATE INDEX "allocation_cosupervisor_project_id_59854890" ON "allocation_cosupervisor" ("project_id");
CREATE INDEX "allocation_partnerinvitation_sender_id_725a1d10" ON "allocation_partnerinvitation" ("sender_id");
CREATE INDEX "allocation_partnerinvitation_student_id_340ad21e" ON "allocation_partnerinvitation" ("student_id");
CREATE INDEX "allocation_coordinator_user_id_26fea63b" ON "allocation_coordinator" ("user_id");
CREATE INDEX "allocation_coordinator_round_id_f710d4ee" ON "allocation_coordinator" ("round_id");
CREATE INDEX "allocation_lecturer_invited_email_79c2d5a0" ON "allocation_lecturer" ("invited_email");
CREATE INDEX "allocation_lecturer_round_id_39d25796" ON "allocation_lecturer" ("round_id");
CREATE INDEX "allocation_mail_coordinator_id_f34e13f6" ON "allocation_mail" ("coordinator_id");
CREATE INDEX "allocation_mail_lecturer_id_80ae69be" ON "allocation_mail" ("lecturer_id");
CREATE INDEX "allocation_mail_round_id_292c58d4" ON "allocation_mail" ("round_id");
CREATE INDEX "allocation_mail_student_id_ee1fd946" ON "allocation_mail" ("student_id");
CREATE INDEX "mail_due" ON "allocation_mail" ("status", "due_at");
CREATE INDEX "mail_in_order" ON "allocation_mail" ("status", "is_urgent" DESC, "id");
CREATE INDEX "allocation_publication_published_by_id_dadbd21f" ON "allocation_publication" ("published_by_id");
CREATE INDEX "allocation_publication_round_id_1a3e123a" ON "allocation_publication" ("round_id");
CREATE INDEX "allocation_publication_run_id_e4142a26" ON "allocation_publication" ("run_id");
CREATE INDEX "allocation_run_status_8f0b9a32" ON "allocation_run" ("status");
CREATE INDEX "allocation_run_round_id_1a2704ae" ON "allocation_run" ("round_id");
CREATE INDEX "allocation_run_started_by_id_2b365d8b" ON "allocation_run" ("started_by_id");
CREATE INDEX "allocation_run_snapshot_id_3723d458" ON "allocation_run" ("snapshot_id");
CREATE INDEX "allocation_run_basis_id_030c8b94" ON "allocation_run" ("basis_id");
CREATE INDEX "allocation_project_lecturer_id_47600a30" ON "allocation_project" ("lecturer_id");
CREATE INDEX "allocation_project_round_id_e48d102d" ON "allocation_project" ("round_id");
CREATE INDEX "allocation_projectproposal_lecturer_id_a6e93ecf" ON "allocation_projectproposal" ("lecturer_id");
CREATE INDEX "allocation_round_copied_from_id_5afa8555" ON "allocation_round" ("copied_from_id");
CREATE INDEX "allocation_student_invited_email_b3847a33" ON "allocation_student" ("invited_email");
CREATE INDEX "allocation_student_round_id_4ca35c2d" ON "allocation_student" ("round_id");
CREATE INDEX "allocation_bookmark_project_id_c3588dfb" ON "allocation_bookmark" ("project_id");
CREATE INDEX "allocation_bookmark_student_id_b742e559" ON "allocation_bookmark" ("student_id");
CREATE INDEX "allocation_signoff_project_id_dd920058" ON "allocation_signoff" ("project_id");
CREATE INDEX "allocation_signoff_student_id_3accb05b" ON "allocation_signoff" ("student_id");
CREATE INDEX "allocation_statement_project_id_03248675" ON "allocation_statement" ("project_id");
CREATE INDEX "allocation_statement_student_id_430c2960" ON "allocation_statement" ("student_id");
CREATE INDEX "allocation_formername_round_id_77bb2510" ON "allocation_formername" ("round_id");
CREATE INDEX "allocation_draftmarker_lecturer_id_022194eb" ON "allocation_draftmarker" ("lecturer_id");
CREATE INDEX "allocation_draftmarker_project_id_e9d0a034" ON "allocation_draftmarker" ("project_id");
CREATE INDEX "allocation_markerscheme_asked_by_id_a5b82d5b" ON "allocation_markerscheme" ("asked_by_id");
CREATE INDEX "allocation_publishedmarker_lecturer_id_363fe36b" ON "allocation_publishedmarker" ("lecturer_id");
CREATE INDEX "allocation_publishedmarker_project_id_de5918af" ON "allocation_publishedmarker" ("project_id");
CREATE INDEX "allocation_markingpreference_lecturer_id_26087c96" ON "allocation_markingpreference" ("lecturer_id");
CREATE INDEX "allocation_markingpreference_project_id_5a97aeb6" ON "allocation_markingpreference" ("project_id");
CREATE INDEX "allocation_choice_project_id_4184080e" ON "allocation_choice" ("project_id");
CREATE INDEX "allocation_ranking_student_id_00d73b47" ON "allocation_ranking" ("student_id");
CREATE UNIQUE INDEX "django_content_type_app_label_model_76bd3d3b_uniq" ON "django_content_type" ("app_label", "model");
CREATE UNIQUE INDEX "auth_group_permissions_group_id_permission_id_0cd325b0_uniq" ON "auth_group_permissions" ("group_id", "permission_id");
CREATE INDEX "auth_group_permissions_group_id_b120cbf9" ON "auth_group_permissions" ("group_id");
CREATE INDEX "auth_group_permissions_permission_id_84c5c92e" ON "auth_group_permissions" ("permission_id");
CREATE UNIQUE INDEX "auth_permission_content_type_id_codename_01ab375a_uniq" ON "auth_permission" ("content_type_id", "codename");
CREATE INDEX "auth_permission_content_type_id_2f476e4b" ON "auth_permission" ("content_type_id");
CREATE INDEX "django_session_expire_date_a5c62663" ON "django_session" ("expire_date");
CREATE UNIQUE INDEX "socialaccount_socialtoken_app_id_account_id_fca4e0ac_uniq" ON "socialaccount_socialtoken" ("app_id", "account_id");
CREATE INDEX "socialaccount_socialtoken_account_id_951f210e" ON "socialaccount_socialtoken" ("account_id");
CREATE INDEX "socialaccount_socialtoken_app_id_636a42d7" ON "socialaccount_socialtoken" ("app_id");
CREATE UNIQUE INDEX "socialaccount_socialaccount_provider_uid_fc810c6e_uniq" ON "socialaccount_socialaccount" ("provider", "uid");
CREATE INDEX "socialaccount_socialaccount_user_id_8146e70c" ON "socialaccount_socialaccount" ("user_id");
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('django_migrations',43);
INSERT INTO "sqlite_sequence" VALUES('account_emailaddress',0);
INSERT INTO "sqlite_sequence" VALUES('allocation_snapshot',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_stage',3);
INSERT INTO "sqlite_sequence" VALUES('allocation_extension',3);
INSERT INTO "sqlite_sequence" VALUES('allocation_draft',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_veto',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_outcome',9);
INSERT INTO "sqlite_sequence" VALUES('allocation_coordinator',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_lecturer',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_mail',27);
INSERT INTO "sqlite_sequence" VALUES('allocation_publication',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_run',4);
INSERT INTO "sqlite_sequence" VALUES('allocation_project',4);
INSERT INTO "sqlite_sequence" VALUES('allocation_projectproposal',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_round',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_student',7);
INSERT INTO "sqlite_sequence" VALUES('allocation_choice',9);
INSERT INTO "sqlite_sequence" VALUES('allocation_ranking',2);
INSERT INTO "sqlite_sequence" VALUES('django_content_type',48);
INSERT INTO "sqlite_sequence" VALUES('auth_permission',192);
INSERT INTO "sqlite_sequence" VALUES('auth_group',0);
INSERT INTO "sqlite_sequence" VALUES('socialaccount_socialapp',0);
INSERT INTO "sqlite_sequence" VALUES('socialaccount_socialtoken',0);
INSERT INTO "sqlite_sequence" VALUES('socialaccount_socialaccount',0);
INSERT INTO "sqlite_sequence" VALUES('accounts_user',8);
INSERT INTO "sqlite_sequence" VALUES('allocation_auditentry',40);
INSERT INTO "sqlite_sequence" VALUES('allocation_upload',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_uploadfile',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_rememberedmapping',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_preparedimport',3);
INSERT INTO "sqlite_sequence" VALUES('allocation_formername',4);
INSERT INTO "sqlite_sequence" VALUES('allocation_studentproposal',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_pin',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_bookmark',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_statement',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_signoff',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_document',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_allocation',3);
INSERT INTO "sqlite_sequence" VALUES('allocation_cosupervisor',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_partnerinvitation',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_publishedcosupervisor',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_markingpreference',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_draftmarker',3);
INSERT INTO "sqlite_sequence" VALUES('allocation_markerscheme',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_publishedmarker',2);
COMMIT;
