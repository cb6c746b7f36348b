BEGIN TRANSACTION;
CREATE TABLE "account_emailaddress" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "verified" bool NOT NULL, "primary" bool NOT NULL, "user_id" bigint NOT NULL REFERENCES "accounts_user" ("id") DEFERRABLE INITIALLY DEFERRED, "email" varchar(254) NOT NULL);
CREATE TABLE "account_emailconfirmation" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "created" datetime NOT NULL, "sent" datetime NULL, "key" varchar(64) NOT NULL UNIQUE, "email_address_id" integer NOT NULL REFERENCES "account_emailaddress" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "accounts_cacheentry" ("cache_key" varchar(255) NOT NULL PRIMARY KEY, "value" text NOT NULL, "expires" datetime NOT NULL);
CREATE TABLE "accounts_user" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "password" varchar(128) NOT NULL, "last_login" datetime NULL, "email" varchar(254) NOT NULL UNIQUE, "name" varchar(300) NOT NULL, "is_active" bool NOT NULL, "is_administrator" bool NOT NULL, "can_create_rounds" bool NOT NULL, "created_at" datetime NOT NULL);
INSERT INTO "accounts_user" VALUES(1,'pbkdf2_sha256$1000000$yByv6ycO7b6Kr498NymgmN$4g7u5f5NJoru7whFOwTvZpB8+qeYaSuB0z85wxQIC2Y=','2026-12-21 16:19:05.828149','coordinator@example.org','Test Coordinator',1,1,1,'2026-12-21 16:19:04.946281');
INSERT INTO "accounts_user" VALUES(2,'!JfUKUEh9yruFnRaJMpmS4PQMEqQrDHr9SwK8mpsY',NULL,'lee@example.org','Invented lee name',1,0,0,'2026-12-21 16:19:05.173268');
INSERT INTO "accounts_user" VALUES(3,'!W5iOq4lUfHYhe5Vzn4a55u0iMkHYpJuFXzlD97fq',NULL,'moe@example.org','Invented moe name',1,0,0,'2026-12-21 16:19:05.173326');
INSERT INTO "accounts_user" VALUES(4,'!NOc5SfmSrWCmBuZ53Ul5hucyahEAkkIOW0tijctJ',NULL,'ana@example.org','Invented ana name',1,0,0,'2026-12-21 16:19:05.218055');
INSERT INTO "accounts_user" VALUES(5,'!9F28TgZB3ZDbIWFNVFycEciS0VsRJn6blDHeZ9Gq',NULL,'ben@example.org','Invented ben name',1,0,0,'2026-12-21 16:19:05.218116');
INSERT INTO "accounts_user" VALUES(6,'!IJnKghgc1P6KyjeXpxeoczxE23IlosuaxrogmBSQ',NULL,'cy@example.org','Invented cy name',1,0,0,'2026-12-21 16:19:05.218141');
INSERT INTO "accounts_user" VALUES(7,'!2ZTORwsjAFyi6CvWQbBNxK10SjJnO8wTnBpCYLWv',NULL,'dan@example.org','Invented dan name',1,0,0,'2026-12-21 16:19:05.218164');
INSERT INTO "accounts_user" VALUES(8,'!iL5pGNCpVGeidvPtnAGbm5zFvhRaTIAifdccvbdZ',NULL,'eve@example.org','Invented eve name',1,0,0,'2026-12-21 16:19:05.218218');
CREATE TABLE "allocation_allocation" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "placements" text NOT NULL CHECK ((JSON_VALID("placements") OR "placements" IS NULL)), "placed" integer unsigned NOT NULL CHECK ("placed" >= 0), "choice_sum" integer unsigned NOT NULL CHECK ("choice_sum" >= 0), "upper_bound" integer unsigned NOT NULL CHECK ("upper_bound" >= 0), "lower_bound" integer unsigned NOT NULL CHECK ("lower_bound" >= 0), "optimal" bool NOT NULL, "timed_out" bool NOT NULL, "stable" bool NOT NULL, "largest_unstable" integer unsigned NULL CHECK ("largest_unstable" >= 0), "manners" text NOT NULL CHECK ((JSON_VALID("manners") OR "manners" IS NULL)), "notes" text NOT NULL CHECK ((JSON_VALID("notes") OR "notes" IS NULL)), "edits" text NOT NULL CHECK ((JSON_VALID("edits") OR "edits" IS NULL)), "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, "run_id" bigint NOT NULL UNIQUE REFERENCES "allocation_run" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_allocation" VALUES(1,'{"ana-id": "tides-id", "ben-id": null, "cy-id": "birds-id", "dan-id": "P4", "eve-id": null}',3,2,3,3,1,0,1,3,'{}','{}','[]',0,1,1);
INSERT INTO "allocation_allocation" VALUES(2,'{"ana-id": "tides-id", "ben-id": "tides-id", "cy-id": "birds-id", "dan-id": "P4", "eve-id": null}',4,3,4,4,1,0,1,4,'{}','{}','[]',0,1,3);
INSERT INTO "allocation_allocation" VALUES(3,'{"ana-new-id": "tides-id", "ben-id": "spare-id", "cy-id": "birds-id", "dan-id": "P4"}',4,2,4,0,0,0,1,NULL,'{"ana-new-id": "held", "cy-id": "held", "dan-id": "held", "ben-id": "by-hand"}','{"ben-id": "Invented ben why"}','[{"to": {"ben-id": "spare-id"}, "reason": "Invented ben why"}]',1,1,4);
CREATE TABLE "allocation_auditentry" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "at" datetime NOT NULL, "role" varchar(16) NOT NULL, "action" text NOT NULL, "detail" text NOT NULL, "user_id" bigint NULL REFERENCES "accounts_user" ("id") DEFERRABLE INITIALLY DEFERRED, "lecturer_id" bigint NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_auditentry" VALUES(1,'2026-12-21 16:19:04.997962','coordinator','Created the round','',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(2,'2026-12-21 16:19:05.101723','coordinator','Imported 1 file','Students: 2 changed.',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(3,'2026-12-21 16:19:05.117416','coordinator','Changed the rules','guidance; own projects allowed: no → yes; approval required: no → yes; vetoes allowed: no → yes; demand shown: no → yes',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(4,'2026-12-21 16:19:05.124417','coordinator','Opened “Lecturers propose projects”','Until Tuesday 22 December 2026, 16:19 (Etc/UTC)',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(5,'2026-12-21 16:19:05.192566','coordinator','Opened “Students choose”','Until Tuesday 22 December 2026, 16:19 (Etc/UTC)',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(6,'2026-12-21 16:19:05.232703','coordinator','Opened “Lecturers rank”','Until Tuesday 22 December 2026, 16:19 (Etc/UTC)',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(7,'2026-12-21 16:19:05.274848','student','Submitted choices, receipt 12A78E9E','tides-id, birds-id = spare-id',NULL,NULL,1,1);
INSERT INTO "allocation_auditentry" VALUES(8,'2026-12-21 16:19:05.290113','student','Proposed a project to lecturer moe-id','Invented dan idea',NULL,2,1,4);
INSERT INTO "allocation_auditentry" VALUES(9,'2026-12-21 16:19:05.300750','lecturer','Accepted the own project of student dan-id','Invented dan idea. Invented dan reply',NULL,2,1,4);
INSERT INTO "allocation_auditentry" VALUES(10,'2026-12-21 16:19:05.310591','lecturer','Ranked 2 applicants','',NULL,2,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(11,'2026-12-21 16:19:05.321474','lecturer','Vetoed student ana-id from spare-id','Invented ana veto',NULL,2,1,1);
INSERT INTO "allocation_auditentry" VALUES(12,'2026-12-21 16:19:05.335825','lecturer','Proposed a project','Invented lee declined',NULL,1,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(13,'2026-12-21 16:19:05.340923','lecturer','Proposed a project','Invented lee waiting',NULL,1,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(14,'2026-12-21 16:19:05.348977','coordinator','Declined a proposal','Invented lee declined: Invented lee reply',1,1,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(15,'2026-12-21 16:19:05.355052','coordinator','Vetoed student cy-id from tides-id','It suits Invented ana name, says lee@example.org',1,NULL,1,3);
INSERT INTO "allocation_auditentry" VALUES(16,'2026-12-21 16:19:05.367945','coordinator','Started run 1','Allocation; approx, size, seed 0',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(17,'2026-12-21 16:19:05.410040','coordinator','Closed “Lecturers propose projects”','',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(18,'2026-12-21 16:19:05.418146','coordinator','Closed “Students choose”','',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(19,'2026-12-21 16:19:05.421410','coordinator','Closed “Lecturers rank”','',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(20,'2026-12-21 16:19:05.424023','coordinator','Published run 1 as version 1','No blocking pairs. 7 messages queued.',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(21,'2026-12-21 16:19:05.434831','coordinator','Started run 2','What would place more, from run 1; approx, size, seed 0',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(22,'2026-12-21 16:19:05.461657','coordinator','Started run 3','What-if, from run 1; approx, size, seed 0',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(23,'2026-12-21 16:19:05.481746','coordinator','Withdrew student eve-id','Invented eve reason',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(24,'2026-12-21 16:19:05.484544','coordinator','Removed student eve-id','',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(25,'2026-12-21 16:19:05.497052','coordinator','Edited student ana-new-id','id: ana-id → ana-new-id',1,NULL,1,1);
INSERT INTO "allocation_auditentry" VALUES(26,'2026-12-21 16:19:05.537632','coordinator','Moved student ben-id to spare-id in run 4','Invented ben why',1,NULL,1,2);
INSERT INTO "allocation_auditentry" VALUES(27,'2026-12-21 16:19:05.559945','coordinator','Published run 4 as version 2','No blocking pairs. 2 messages queued.',1,NULL,1,NULL);
INSERT INTO "allocation_auditentry" VALUES(28,'2026-12-21 16:19:05.566856','coordinator','Extended “Students choose” for student ana-new-id','Until Wednesday 23 December 2026, 16:19 (Etc/UTC)',1,NULL,1,1);
INSERT INTO "allocation_auditentry" VALUES(29,'2026-12-21 16:19:05.580458','coordinator','Extended “Lecturers rank” for lecturer lee-id','Until Wednesday 23 December 2026, 16:19 (Etc/UTC)',1,1,1,NULL);
CREATE TABLE "allocation_choice" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "tier" integer unsigned NOT NULL CHECK ("tier" >= 0), "project_id" bigint NOT NULL REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "chosen_once" UNIQUE ("student_id", "project_id"));
INSERT INTO "allocation_choice" VALUES(3,1,1,2);
INSERT INTO "allocation_choice" VALUES(4,1,2,3);
INSERT INTO "allocation_choice" VALUES(5,2,1,3);
INSERT INTO "allocation_choice" VALUES(7,1,1,1);
INSERT INTO "allocation_choice" VALUES(8,2,2,1);
INSERT INTO "allocation_choice" VALUES(9,2,3,1);
CREATE TABLE "allocation_coordinator" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_id" bigint NOT NULL REFERENCES "accounts_user" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "coordinator_once" UNIQUE ("round_id", "user_id"));
INSERT INTO "allocation_coordinator" VALUES(1,1,1);
CREATE TABLE "allocation_draft" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "tiers" text NOT NULL CHECK ((JSON_VALID("tiers") OR "tiers" IS NULL)), "saved_at" datetime NOT NULL, "lecturer_id" bigint NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "student_drafts_once" UNIQUE ("student_id"), CONSTRAINT "lecturer_drafts_once" UNIQUE ("lecturer_id"));
INSERT INTO "allocation_draft" VALUES(1,'[[2]]','2026-12-21 16:19:05.283753',NULL,1);
INSERT INTO "allocation_draft" VALUES(2,'[[1], [3]]','2026-12-21 16:19:05.328144',2,NULL);
CREATE TABLE "allocation_extension" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "deadline" datetime NOT NULL, "lecturer_id" bigint NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "stage_id" bigint NOT NULL REFERENCES "allocation_stage" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "student_extended_once" UNIQUE ("stage_id", "student_id"), CONSTRAINT "lecturer_extended_once" UNIQUE ("stage_id", "lecturer_id"));
INSERT INTO "allocation_extension" VALUES(1,'2026-12-23 16:19:05.561663',NULL,2,1);
INSERT INTO "allocation_extension" VALUES(2,'2026-12-23 16:19:05.561663',1,3,NULL);
CREATE TABLE "allocation_lecturer" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "code" varchar(100) NOT NULL, "key" varchar(300) NOT NULL, "withdrawn" bool NOT NULL, "name" varchar(300) NOT NULL, "email" varchar(300) NOT NULL, "link_nonce" varchar(32) NOT NULL, "link_revoked" bool NOT NULL, "invited_email" varchar(300) NOT NULL, "preferences_source" varchar(16) NOT NULL, "preferences_saved_at" datetime NULL, "load" integer unsigned NOT NULL CHECK ("load" >= 0), "seen_applicants" text NULL CHECK ((JSON_VALID("seen_applicants") OR "seen_applicants" IS NULL)), "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "lecturer_id_once" UNIQUE ("round_id", "key"));
INSERT INTO "allocation_lecturer" VALUES(1,'lee-id','lee-id',0,'Invented lee name','lee@example.org','21250e7211fdf05656d398a27321f0b2',0,'lee@example.org','',NULL,1,NULL,1);
INSERT INTO "allocation_lecturer" VALUES(2,'moe-id','moe-id',0,'Invented moe name','moe@example.org','9ca7bc86b4c3ecf9b86300423cb0dc34',0,'moe@example.org','online','2026-12-21 16:19:05.311947',3,'[1, 3]',1);
CREATE TABLE "allocation_mail" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "occasion" varchar(100) NOT NULL, "subject" varchar(500) NOT NULL, "body" text NOT NULL, "status" varchar(16) NOT NULL, "attempts" integer unsigned NOT NULL CHECK ("attempts" >= 0), "due_at" datetime NOT NULL, "error" text NOT NULL, "created_at" datetime NOT NULL, "sent_at" datetime NULL, "coordinator_id" bigint NULL REFERENCES "allocation_coordinator" ("id") DEFERRABLE INITIALLY DEFERRED, "lecturer_id" bigint NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "student_mailed_once" UNIQUE ("student_id", "occasion"), CONSTRAINT "lecturer_mailed_once" UNIQUE ("lecturer_id", "occasion"));
INSERT INTO "allocation_mail" VALUES(1,'proposing','Propose your projects: Invented round name','Invented invitation

Your answer is already in, so you need do nothing unless you want to change it.

Please propose your projects by Tuesday 22 December 2026, 16:19 (Etc/UTC). Each needs a title, a few lines for students, and a number of places.','waiting',1,'2026-12-21 16:19:15.745191','The mail server could not be reached: please run connect() first','2026-12-21 16:19:05.175021',NULL,NULL,1,1,NULL);
INSERT INTO "allocation_mail" VALUES(2,'proposing','Propose your projects: Invented round name','Invented invitation

Your answer is already in, so you need do nothing unless you want to change it.

Please propose your projects by Tuesday 22 December 2026, 16:19 (Etc/UTC). Each needs a title, a few lines for students, and a number of places.','waiting',0,'2026-12-21 16:19:05.174626','','2026-12-21 16:19:05.175071',NULL,NULL,2,1,NULL);
INSERT INTO "allocation_mail" VALUES(3,'choosing','Choose your projects: Invented round name','Invented invitation

Your answer is already in, so you need do nothing unless you want to change it.

Please choose your projects by Tuesday 22 December 2026, 16:19 (Etc/UTC). You can change your list until then. It counts once you submit it.','waiting',0,'2026-12-21 16:19:05.219899','','2026-12-21 16:19:05.220365',NULL,NULL,NULL,1,1);
INSERT INTO "allocation_mail" VALUES(4,'choosing','Choose your projects: Invented round name','Invented invitation

Your answer is already in, so you need do nothing unless you want to change it.

Please choose your projects by Tuesday 22 December 2026, 16:19 (Etc/UTC). You can change your list until then. It counts once you submit it.','waiting',0,'2026-12-21 16:19:05.219944','','2026-12-21 16:19:05.220408',NULL,NULL,NULL,1,2);
INSERT INTO "allocation_mail" VALUES(5,'choosing','Choose your projects: Invented round name','Invented invitation

Your answer is already in, so you need do nothing unless you want to change it.

Please choose your projects by Tuesday 22 December 2026, 16:19 (Etc/UTC). You can change your list until then. It counts once you submit it.','waiting',0,'2026-12-21 16:19:05.219976','','2026-12-21 16:19:05.220443',NULL,NULL,NULL,1,3);
INSERT INTO "allocation_mail" VALUES(6,'choosing','Choose your projects: Invented round name','Invented invitation

Please choose your projects by Tuesday 22 December 2026, 16:19 (Etc/UTC). You can change your list until then. It counts once you submit it.','waiting',0,'2026-12-21 16:19:05.219999','','2026-12-21 16:19:05.220478',NULL,NULL,NULL,1,4);
INSERT INTO "allocation_mail" VALUES(8,'ranking','Rank your applicants: Invented round name','Invented invitation

Please rank your applicants by Tuesday 22 December 2026, 16:19 (Etc/UTC). You can put them in order, give grades, or say that you do not mind.','waiting',0,'2026-12-21 16:19:05.253015','','2026-12-21 16:19:05.253251',NULL,NULL,1,1,NULL);
INSERT INTO "allocation_mail" VALUES(9,'ranking','Rank your applicants: Invented round name','Invented invitation

Please rank your applicants by Tuesday 22 December 2026, 16:19 (Etc/UTC). You can put them in order, give grades, or say that you do not mind.','waiting',0,'2026-12-21 16:19:05.253051','','2026-12-21 16:19:05.253287',NULL,NULL,2,1,NULL);
INSERT INTO "allocation_mail" VALUES(10,'receipt 12A78E9E','Your choices are submitted: Invented round name','You submitted this list on Monday 21 December 2026, 16:19 (Etc/UTC). It replaces any earlier one.

1st: Invented tides title (tides-id)
2nd: Invented birds title (birds-id) = Invented spare title (spare-id)

Receipt: 12A78E9E','waiting',0,'2026-12-21 16:19:05.276275','','2026-12-21 16:19:05.276494',NULL,NULL,NULL,1,1);
INSERT INTO "allocation_mail" VALUES(11,'idea 1.1','A student proposes a project: Invented round name','Invented dan name (dan-id) asks you to supervise their own idea, “Invented dan idea”. Accept or decline it.','waiting',0,'2026-12-21 16:19:05.290458','','2026-12-21 16:19:05.290590',NULL,NULL,2,1,NULL);
INSERT INTO "allocation_mail" VALUES(12,'idea 1.1','Your proposal was accepted: Invented round name','Your proposal “Invented dan idea” was accepted.

Invented dan reply','waiting',0,'2026-12-21 16:19:05.301093','','2026-12-21 16:19:05.301246',NULL,NULL,NULL,1,4);
INSERT INTO "allocation_mail" VALUES(13,'proposal 1.1','Your proposal was declined: Invented round name','Your proposal “Invented lee declined” was declined.

Invented lee reply','waiting',0,'2026-12-21 16:19:05.349435','','2026-12-21 16:19:05.349561',NULL,NULL,1,1,NULL);
INSERT INTO "allocation_mail" VALUES(14,'publication 1','Your result: Invented round name','Your project is Invented tides title (tides-id), with Invented lee name. This was your 1st choice.

Invented announcement','waiting',0,'2026-12-21 16:19:05.422387','','2026-12-21 16:19:05.422907',NULL,NULL,NULL,1,1);
INSERT INTO "allocation_mail" VALUES(15,'publication 1','Your result: Invented round name','You have not been placed. None of your choices could take you.

Your page gives the reason for each choice that you missed.

Invented announcement','waiting',0,'2026-12-21 16:19:05.422423','','2026-12-21 16:19:05.422946',NULL,NULL,NULL,1,2);
INSERT INTO "allocation_mail" VALUES(16,'publication 1','Your result: Invented round name','Your project is Invented birds title (birds-id), with Invented moe name. This was your 1st choice.

Invented announcement','waiting',0,'2026-12-21 16:19:05.422451','','2026-12-21 16:19:05.422980',NULL,NULL,NULL,1,3);
INSERT INTO "allocation_mail" VALUES(17,'publication 1','Your result: Invented round name','Your project is Invented dan idea (P4), with Invented moe name. The coordinator placed you on this project.

Invented announcement','waiting',0,'2026-12-21 16:19:05.422480','','2026-12-21 16:19:05.423016',NULL,NULL,NULL,1,4);
INSERT INTO "allocation_mail" VALUES(19,'publication 1','Your students: Invented round name','The allocation is published. You have 1 student.

Invented ana name (ana-id): Invented tides title (tides-id)

Invented announcement','waiting',0,'2026-12-21 16:19:05.422538','','2026-12-21 16:19:05.423087',NULL,NULL,1,1,NULL);
INSERT INTO "allocation_mail" VALUES(20,'publication 1','Your students: Invented round name','The allocation is published. You have 2 students.

Invented cy name (cy-id): Invented birds title (birds-id)
Invented dan name (dan-id): Invented dan idea (P4)

Invented announcement','waiting',0,'2026-12-21 16:19:05.422566','','2026-12-21 16:19:05.423120',NULL,NULL,2,1,NULL);
INSERT INTO "allocation_mail" VALUES(21,'publication 2','Your result has changed: Invented round name','The allocation has been revised, and your result has changed.

Your project is Invented spare title (spare-id), with Invented moe name. The coordinator placed you on this project.

Your page gives the reason for each choice that you missed.

Invented revision','waiting',0,'2026-12-21 16:19:05.558956','','2026-12-21 16:19:05.559219',NULL,NULL,NULL,1,2);
INSERT INTO "allocation_mail" VALUES(22,'publication 2','Your students have changed: Invented round name','The allocation has been revised. You have 3 students.

Invented ben name (ben-id): Invented spare title (spare-id)
Invented cy name (cy-id): Invented birds title (birds-id)
Invented dan name (dan-id): Invented dan idea (P4)

Invented revision','waiting',0,'2026-12-21 16:19:05.559005','','2026-12-21 16:19:05.559262',NULL,NULL,2,1,NULL);
CREATE TABLE "allocation_outcome" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "project_name" text NOT NULL, "lecturer_name" text NOT NULL, "summary" text NOT NULL, "reasons" text NOT NULL CHECK ((JSON_VALID("reasons") OR "reasons" IS NULL)), "lecturer_id" bigint NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "project_id" bigint NULL REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "publication_id" bigint NOT NULL REFERENCES "allocation_publication" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "outcome_once" UNIQUE ("publication_id", "student_id"));
INSERT INTO "allocation_outcome" VALUES(1,'Invented tides title (tides-id)','Invented lee name','This was your 1st choice.','[]',1,1,1,1);
INSERT INTO "allocation_outcome" VALUES(2,'','','None of your choices could take you.','[[1, "Invented tides title (tides-id)", "This project was full. Every place went to students ranked at least as high as you. No tie was involved."]]',NULL,NULL,1,2);
INSERT INTO "allocation_outcome" VALUES(3,'Invented birds title (birds-id)','Invented moe name','This was your 1st choice.','[]',2,2,1,3);
INSERT INTO "allocation_outcome" VALUES(4,'Invented dan idea (P4)','Invented moe name','The coordinator placed you on this project.','[]',2,4,1,4);
INSERT INTO "allocation_outcome" VALUES(6,'Invented tides title (tides-id)','Invented lee name','This was your 1st choice.','[]',1,1,2,1);
INSERT INTO "allocation_outcome" VALUES(7,'Invented spare title (spare-id)','Invented moe name','The coordinator placed you on this project.','[[1, "Invented tides title (tides-id)", "The coordinator decided your result directly."]]',2,3,2,2);
INSERT INTO "allocation_outcome" VALUES(8,'Invented birds title (birds-id)','Invented moe name','This was your 1st choice.','[]',2,2,2,3);
INSERT INTO "allocation_outcome" VALUES(9,'Invented dan idea (P4)','Invented moe name','The coordinator placed you on this project.','[]',2,4,2,4);
CREATE TABLE "allocation_pin" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "reason" text NOT NULL, "project_id" bigint NOT NULL REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL UNIQUE REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_pin" VALUES(1,'Their own project, accepted by lecturer moe-id',4,4);
CREATE TABLE "allocation_project" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "code" varchar(100) NOT NULL, "key" varchar(300) NOT NULL, "withdrawn" bool NOT NULL, "places" integer unsigned NOT NULL CHECK ("places" >= 0), "title" varchar(300) NOT NULL, "description" text NOT NULL, "programmes" text NOT NULL CHECK ((JSON_VALID("programmes") OR "programmes" IS NULL)), "source" varchar(16) NOT NULL, "lecturer_id" bigint NOT NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "project_id_once" UNIQUE ("round_id", "key"));
INSERT INTO "allocation_project" VALUES(1,'tides-id','tides-id',0,1,'Invented tides title','Invented tides description','["Invented programme"]','import',1,1);
INSERT INTO "allocation_project" VALUES(2,'birds-id','birds-id',0,1,'Invented birds title','Invented birds description','["Invented programme"]','import',2,1);
INSERT INTO "allocation_project" VALUES(3,'spare-id','spare-id',0,1,'Invented spare title','Invented spare description','["Invented programme"]','import',2,1);
INSERT INTO "allocation_project" VALUES(4,'P4','p4',0,1,'Invented dan idea','Invented dan plan','[]','online',2,1);
CREATE TABLE "allocation_projectproposal" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "title" varchar(300) NOT NULL, "description" text NOT NULL, "status" varchar(16) NOT NULL, "reply" text NOT NULL, "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "places" integer unsigned NOT NULL CHECK ("places" >= 0), "programmes" text NOT NULL CHECK ((JSON_VALID("programmes") OR "programmes" IS NULL)), "lecturer_id" bigint NOT NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "project_id" bigint NULL UNIQUE REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_projectproposal" VALUES(1,'Invented lee declined','Invented lee plan','declined','Invented lee reply',1,1,'["Invented programme"]',1,NULL);
INSERT INTO "allocation_projectproposal" VALUES(2,'Invented lee waiting','Invented lee plan','waiting','',1,1,'["Invented programme"]',1,NULL);
CREATE TABLE "allocation_publication" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "version" integer unsigned NOT NULL CHECK ("version" >= 0), "message" text NOT NULL, "published_at" datetime NOT NULL, "published_by_id" bigint NULL REFERENCES "accounts_user" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, "run_id" bigint NOT NULL REFERENCES "allocation_run" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "version_once" UNIQUE ("round_id", "version"));
INSERT INTO "allocation_publication" VALUES(1,1,'Invented announcement','2026-12-21 16:19:05.404020',1,1,1);
INSERT INTO "allocation_publication" VALUES(2,2,'Invented revision','2026-12-21 16:19:05.556238',1,1,4);
CREATE TABLE "allocation_ranking" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "rank" integer unsigned NOT NULL CHECK ("rank" >= 0), "lecturer_id" bigint NOT NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "ranked_once" UNIQUE ("lecturer_id", "student_id"), CONSTRAINT "rank_from_one" CHECK ("rank" >= 1));
INSERT INTO "allocation_ranking" VALUES(1,2,2,1);
INSERT INTO "allocation_ranking" VALUES(2,1,2,3);
CREATE TABLE "allocation_rememberedmapping" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "content" text NOT NULL CHECK ((JSON_VALID("content") OR "content" IS NULL)), "round_id" bigint NOT NULL UNIQUE REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_rememberedmapping" VALUES(1,'{"format": 1, "students": {"Invented ana spelling": "ana-new-id"}}',1);
CREATE TABLE "allocation_round" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(200) NOT NULL, "time_zone" varchar(64) NOT NULL, "extra_columns" text NOT NULL CHECK ((JSON_VALID("extra_columns") OR "extra_columns" IS NULL)), "order_kind" varchar(16) NOT NULL, "order_column" varchar(300) NOT NULL, "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "projects_stamp" char(32) NOT NULL, "created_at" datetime NOT NULL, "guidance" text NOT NULL, "least_choices" integer unsigned NOT NULL CHECK ("least_choices" >= 0), "most_choices" integer unsigned NULL CHECK ("most_choices" >= 0), "most_per_lecturer" integer unsigned NULL CHECK ("most_per_lecturer" >= 0), "ties_allowed" bool NOT NULL, "demand_shown" bool NOT NULL, "own_projects_allowed" bool NOT NULL, "approval_required" bool NOT NULL, "vetoes_allowed" bool NOT NULL, CONSTRAINT "round_order_is_whole" CHECK ((("order_column" = '' AND "order_kind" = '') OR ("order_kind" IN ('marks', 'positions') AND NOT ("order_column" = '')))));
INSERT INTO "allocation_round" VALUES(1,'Invented round name','Etc/UTC','["Mark", "Invented column"]','marks','Mark',10,'b6871abbed1c495ea4a01208875ef1be','2026-12-21 16:19:04.995796','Invented guidance',1,NULL,NULL,1,1,1,1,1);
CREATE TABLE "allocation_run" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "number" integer unsigned NOT NULL CHECK ("number" >= 0), "kind" varchar(16) NOT NULL, "extra_capacity" text NOT NULL CHECK ((JSON_VALID("extra_capacity") OR "extra_capacity" IS NULL)), "method" varchar(32) NOT NULL, "goal" varchar(32) NOT NULL, "time_limit" integer unsigned NOT NULL CHECK ("time_limit" >= 0), "seed" bigint NOT NULL, "status" varchar(16) NOT NULL, "attempts" integer unsigned NOT NULL CHECK ("attempts" >= 0), "progress" text NOT NULL CHECK ((JSON_VALID("progress") OR "progress" IS NULL)), "stop_requested" bool NOT NULL, "findings" text NOT NULL CHECK ((JSON_VALID("findings") OR "findings" IS NULL)), "failure" text NOT NULL, "created_at" datetime NOT NULL, "started_at" datetime NULL, "heartbeat_at" datetime NOT NULL, "ended_at" datetime NULL, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, "started_by_id" bigint NULL REFERENCES "accounts_user" ("id") DEFERRABLE INITIALLY DEFERRED, "snapshot_id" bigint NOT NULL REFERENCES "allocation_snapshot" ("id") DEFERRABLE INITIALLY DEFERRED, "basis_id" bigint NULL REFERENCES "allocation_run" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "run_number_once" UNIQUE ("round_id", "number"));
INSERT INTO "allocation_run" VALUES(1,1,'solve','{}','approx','size',60,0,'finished',1,'{"stage": "improving", "history": [[0.0, 3, 3, 3], [0.0, 3, 3, 3]], "placed": 3, "upper_bound": 3, "lower_bound": 3, "choice_sum": 2}',0,'{}','','2026-12-21 16:19:05.367514','2026-12-21 16:19:05.370048','2026-12-21 16:19:05.370048','2026-12-21 16:19:05.377374',1,1,1,NULL);
INSERT INTO "allocation_run" VALUES(2,2,'gains','{}','approx','size',60,0,'finished',1,'{}',0,'{"placed": 3, "size_proved": true, "gains": [{"extra": {"project": "tides-id", "lecturer": "lee-id"}, "placed": 4, "more": 1, "waiting": 2}], "tried": 2, "candidates": 2, "timed_out": false}','','2026-12-21 16:19:05.434242','2026-12-21 16:19:05.437702','2026-12-21 16:19:05.437702','2026-12-21 16:19:05.452211',1,1,1,1);
INSERT INTO "allocation_run" VALUES(3,3,'what-if','{"projects": {"tides-id": 1}, "lecturers": {"lee-id": 1}}','approx','size',60,0,'finished',1,'{"stage": "improving", "history": [[0.0, 4, 4, 4], [0.0, 4, 4, 4]], "placed": 4, "upper_bound": 4, "lower_bound": 4, "choice_sum": 3}',0,'{}','','2026-12-21 16:19:05.461040','2026-12-21 16:19:05.465490','2026-12-21 16:19:05.465490','2026-12-21 16:19:05.471939',1,1,1,1);
INSERT INTO "allocation_run" VALUES(4,4,'by-hand','{}','approx','size',60,0,'finished',0,'{}',0,'{}','','2026-12-21 16:19:05.531942','2026-12-21 16:19:05.529249','2026-12-21 16:19:05.531544','2026-12-21 16:19:05.529249',1,1,2,1);
CREATE TABLE "allocation_snapshot" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "student_count" integer unsigned NOT NULL CHECK ("student_count" >= 0), "content" text NOT NULL CHECK ((JSON_VALID("content") OR "content" IS NULL)), "rows" text NOT NULL CHECK ((JSON_VALID("rows") OR "rows" IS NULL)), "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "frozen_once" UNIQUE ("round_id", "revision"));
INSERT INTO "allocation_snapshot" VALUES(1,7,5,'{"format": 1, "extra_columns": ["Mark", "Invented column"], "cohort_order": {"kind": "marks", "column": "Mark"}, "lecturers": [{"id": "lee-id", "load": 1, "name": "Invented lee name", "email": "lee@example.org", "ranks": [], "withdrawn": false}, {"id": "moe-id", "load": 3, "name": "Invented moe name", "email": "moe@example.org", "ranks": [["ana-id", 2], ["cy-id", 1]], "withdrawn": false}], "projects": [{"id": "tides-id", "lecturer": "lee-id", "places": 1, "title": "Invented tides title", "description": "Invented tides description", "programmes": ["Invented programme"], "withdrawn": false}, {"id": "birds-id", "lecturer": "moe-id", "places": 1, "title": "Invented birds title", "description": "Invented birds description", "programmes": ["Invented programme"], "withdrawn": false}, {"id": "spare-id", "lecturer": "moe-id", "places": 1, "title": "Invented spare title", "description": "Invented spare description", "programmes": ["Invented programme"], "withdrawn": false}, {"id": "P4", "lecturer": "moe-id", "places": 1, "title": "Invented dan idea", "description": "Invented dan plan", "programmes": [], "withdrawn": false}], "students": [{"id": "ana-id", "name": "Invented ana name", "email": "ana@example.org", "programme": "Invented programme", "choices": [["tides-id"], ["birds-id", "spare-id"]], "extra": {"Mark": "71.25", "Invented column": "Invented ana note"}, "withdrawn": false}, {"id": "ben-id", "name": "Invented ben name", "email": "ben@example.org", "programme": "Invented programme", "choices": [["tides-id"]], "extra": {"Mark": "64.75", "Invented column": "Invented ben note"}, "withdrawn": false}, {"id": "cy-id", "name": "Invented cy name", "email": "cy@example.org", "programme": "Invented programme", "choices": [["birds-id"], ["tides-id"]], "extra": {"Mark": "58.125", "Invented column": "Invented cy note"}, "withdrawn": false}, {"id": "dan-id", "name": "Invented dan name", "email": "dan@example.org", "programme": "Invented programme", "choices": [], "extra": {"Mark": "52.375", "Invented column": "Invented dan note"}, "withdrawn": false}, {"id": "eve-id", "name": "Invented eve name", "email": "eve@example.org", "programme": "Invented programme", "choices": [["tides-id"]], "extra": {"Mark": "41.625", "Invented column": "Invented eve note"}, "withdrawn": false}], "pins": [["dan-id", "P4", "Their own project, accepted by lecturer moe-id"]], "vetoes": [["ana-id", "spare-id", "Invented ana veto"], ["cy-id", "tides-id", "It suits Invented ana name, says lee@example.org"]]}','{"students": {"ana-id": 1, "ben-id": 2, "cy-id": 3, "dan-id": 4, "eve-id": 5}, "projects": {"tides-id": 1, "birds-id": 2, "spare-id": 3, "P4": 4}, "lecturers": {"lee-id": 1, "moe-id": 2}}',1);
INSERT INTO "allocation_snapshot" VALUES(2,10,4,'{"format": 1, "extra_columns": ["Mark", "Invented column"], "cohort_order": {"kind": "marks", "column": "Mark"}, "lecturers": [{"id": "lee-id", "load": 1, "name": "Invented lee name", "email": "lee@example.org", "ranks": [], "withdrawn": false}, {"id": "moe-id", "load": 3, "name": "Invented moe name", "email": "moe@example.org", "ranks": [["ana-new-id", 2], ["cy-id", 1]], "withdrawn": false}], "projects": [{"id": "tides-id", "lecturer": "lee-id", "places": 1, "title": "Invented tides title", "description": "Invented tides description", "programmes": ["Invented programme"], "withdrawn": false}, {"id": "birds-id", "lecturer": "moe-id", "places": 1, "title": "Invented birds title", "description": "Invented birds description", "programmes": ["Invented programme"], "withdrawn": false}, {"id": "spare-id", "lecturer": "moe-id", "places": 1, "title": "Invented spare title", "description": "Invented spare description", "programmes": ["Invented programme"], "withdrawn": false}, {"id": "P4", "lecturer": "moe-id", "places": 1, "title": "Invented dan idea", "description": "Invented dan plan", "programmes": [], "withdrawn": false}], "students": [{"id": "ana-new-id", "name": "Invented ana name", "email": "ana@example.org", "programme": "Invented programme", "choices": [["tides-id"], ["birds-id", "spare-id"]], "extra": {"Mark": "71.25", "Invented column": "Invented ana note"}, "withdrawn": false}, {"id": "ben-id", "name": "Invented ben name", "email": "ben@example.org", "programme": "Invented programme", "choices": [["tides-id"]], "extra": {"Mark": "64.75", "Invented column": "Invented ben note"}, "withdrawn": false}, {"id": "cy-id", "name": "Invented cy name", "email": "cy@example.org", "programme": "Invented programme", "choices": [["birds-id"], ["tides-id"]], "extra": {"Mark": "58.125", "Invented column": "Invented cy note"}, "withdrawn": false}, {"id": "dan-id", "name": "Invented dan name", "email": "dan@example.org", "programme": "Invented programme", "choices": [], "extra": {"Mark": "52.375", "Invented column": "Invented dan note"}, "withdrawn": false}], "pins": [["dan-id", "P4", "Their own project, accepted by lecturer moe-id"]], "vetoes": [["ana-new-id", "spare-id", "Invented ana veto"], ["cy-id", "tides-id", "It suits Invented ana name, says lee@example.org"]]}','{"students": {"ana-new-id": 1, "ben-id": 2, "cy-id": 3, "dan-id": 4}, "projects": {"tides-id": 1, "birds-id": 2, "spare-id": 3, "P4": 4}, "lecturers": {"lee-id": 1, "moe-id": 2}}',1);
CREATE TABLE "allocation_stage" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "kind" varchar(16) NOT NULL, "opened_at" datetime NOT NULL, "deadline" datetime NULL, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "stage_once" UNIQUE ("round_id", "kind"));
INSERT INTO "allocation_stage" VALUES(1,'proposing','2026-12-21 16:19:05.123058','2026-12-21 16:19:05.409166',1);
INSERT INTO "allocation_stage" VALUES(2,'choosing','2026-12-21 16:19:05.187815','2026-12-21 16:19:05.417394',1);
INSERT INTO "allocation_stage" VALUES(3,'ranking','2026-12-21 16:19:05.231657','2026-12-21 16:19:05.420804',1);
CREATE TABLE "allocation_student" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "code" varchar(100) NOT NULL, "key" varchar(300) NOT NULL, "withdrawn" bool NOT NULL, "name" varchar(300) NOT NULL, "email" varchar(300) NOT NULL, "link_nonce" varchar(32) NOT NULL, "link_revoked" bool NOT NULL, "invited_email" varchar(300) NOT NULL, "preferences_source" varchar(16) NOT NULL, "preferences_saved_at" datetime NULL, "programme" varchar(300) NOT NULL, "extra" text NOT NULL CHECK ((JSON_VALID("extra") OR "extra" IS NULL)), "receipt" varchar(16) NOT NULL, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "student_id_once" UNIQUE ("round_id", "key"));
INSERT INTO "allocation_student" VALUES(1,'ana-new-id','ana-new-id',0,'Invented ana name','ana@example.org','85f0fb824fdc75d3b6b45287ec6978ef',0,'ana@example.org','online','2026-12-21 16:19:05.272446','Invented programme','{"Mark": "71.25", "Invented column": "Invented ana note"}','12A78E9E',1);
INSERT INTO "allocation_student" VALUES(2,'ben-id','ben-id',0,'Invented ben name','ben@example.org','b2eae546d4f54711145286febf14d698',0,'ben@example.org','import','2026-12-21 16:19:05.010439','Invented programme','{"Mark": "64.75", "Invented column": "Invented ben note"}','',1);
INSERT INTO "allocation_student" VALUES(3,'cy-id','cy-id',0,'Invented cy name','cy@example.org','c90271136dc7c524ee86277c15beb029',0,'cy@example.org','import','2026-12-21 16:19:05.010439','Invented programme','{"Mark": "58.125", "Invented column": "Invented cy note"}','',1);
INSERT INTO "allocation_student" VALUES(4,'dan-id','dan-id',0,'Invented dan name','dan@example.org','28d7df07edcce6d68d1fbb3aa27b93f4',0,'dan@example.org','',NULL,'Invented programme','{"Mark": "52.375", "Invented column": "Invented dan note"}','',1);
CREATE TABLE "allocation_studentproposal" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "title" varchar(300) NOT NULL, "description" text NOT NULL, "status" varchar(16) NOT NULL, "reply" text NOT NULL, "revision" integer unsigned NOT NULL CHECK ("revision" >= 0), "lecturer_id" bigint NOT NULL REFERENCES "allocation_lecturer" ("id") DEFERRABLE INITIALLY DEFERRED, "project_id" bigint NULL UNIQUE REFERENCES "allocation_project" ("id") DEFERRABLE INITIALLY DEFERRED, "student_id" bigint NOT NULL UNIQUE REFERENCES "allocation_student" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_studentproposal" VALUES(1,'Invented dan idea','Invented dan plan','accepted','Invented dan reply',1,2,4,4);
CREATE TABLE "allocation_upload" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "created_at" datetime NOT NULL, "file_names" text NOT NULL CHECK ((JSON_VALID("file_names") OR "file_names" IS NULL)), "is_long" bool NOT NULL, "mapping" text NOT NULL CHECK ((JSON_VALID("mapping") OR "mapping" IS NULL)), "decisions" text NOT NULL CHECK ((JSON_VALID("decisions") OR "decisions" IS NULL)), "preview" text NULL CHECK ((JSON_VALID("preview") OR "preview" IS NULL)), "previewed_revision" integer unsigned NULL CHECK ("previewed_revision" >= 0), "confirmed_digest" varchar(64) NOT NULL, "task" varchar(16) NOT NULL, "claim" varchar(32) NOT NULL, "attempts" integer unsigned NOT NULL CHECK ("attempts" >= 0), "heartbeat_at" datetime NULL, "progress" text NOT NULL, "failure" text NOT NULL, "imported_at" datetime NULL, "summary" text NOT NULL, "undo" text NULL CHECK ((JSON_VALID("undo") OR "undo" IS NULL)), "undone_at" datetime NULL, "asked_by_id" bigint NULL REFERENCES "accounts_user" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL REFERENCES "allocation_round" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "allocation_upload" VALUES(1,'2026-12-21 16:19:05.019723','["Invented file students.csv"]',0,'{}','{}',NULL,1,'99dab9cdc1ed03ba9246ad9caf832699461096c6b0b5f6b0756afd6d0603f95f','','',1,'2026-12-21 16:19:05.090855','Storing','','2026-12-21 16:19:05.103449','Students: 2 changed.','{"before": {"format": 1, "extra_columns": ["Mark", "Invented column"], "cohort_order": {"kind": "marks", "column": "Mark"}, "lecturers": [], "projects": [], "students": [{"id": "ana-id", "name": "Invented ana old name", "email": "ana@example.org", "programme": "Invented programme", "choices": [["tides-id"], ["birds-id"]], "extra": {"Mark": "71.25", "Invented column": "Invented ana note"}, "withdrawn": false}, {"id": "ben-id", "name": "Invented ben old name", "email": "ben@example.org", "programme": "Invented programme", "choices": [["tides-id"]], "extra": {"Mark": "64.75", "Invented column": "Invented ben note"}, "withdrawn": false}], "pins": [], "vetoes": []}, "after": {"format": 1, "extra_columns": ["Mark", "Invented column"], "cohort_order": {"kind": "marks", "column": "Mark"}, "lecturers": [], "projects": [], "students": [{"id": "ana-id", "name": "Invented ana name", "email": "ana@example.org", "programme": "Invented programme", "choices": [["tides-id"], ["birds-id"]], "extra": {"Mark": "71.25", "Invented column": "Invented ana note"}, "withdrawn": false}, {"id": "ben-id", "name": "Invented ben name", "email": "ben@example.org", "programme": "Invented programme", "choices": [["tides-id"]], "extra": {"Mark": "64.75", "Invented column": "Invented ben note"}, "withdrawn": false}], "pins": [], "vetoes": []}, "provenance": {"students": {"ana-id": ["import", "2026-12-21 16:19:05.010439+00:00", ""], "ben-id": ["import", "2026-12-21 16:19:05.010439+00:00", ""]}, "lecturers": {}, "projects": {}}}',NULL,1,1);
INSERT INTO "allocation_upload" VALUES(2,'2026-12-21 16:19:05.748755','["Invented file students.csv"]',0,'{"format": 1, "students": {"Invented ana spelling": "ana-new-id"}}','{"typed students": "keep"}','{"error_count": 0, "errors": [], "warning_count": 0, "warnings": [], "problems_csv": "\ufeffKind,File,Sheet,Cell,Problem,Remedy\r\n", "questions": [], "ids": {}, "tables": [{"name": "Invented file students.csv", "kind": "Students", "rows": 1, "heading_row": 1, "first_rows": [["1", "Student, Choice 1"], ["2", "ana-new-id, spare-id"]], "columns": [{"key": "Student", "examples": ["ana-new-id"], "role": "student", "label": "Student id"}, {"key": "Choice 1", "examples": ["spare-id"], "role": "choice 1", "label": "1st choice"}], "roles": [["student", "Student id"], ["name", "Name"], ["first name", "First name"], ["last name", "Last name"], ["email", "Email"], ["programme", "Programme"], ["list", "A list of choices in one cell"], ["score", "Ranks or scores for the project it names"], ["project", "Project, with a row for each choice"], ["rank", "Rank or score of that row''s project"], ["timestamp", "When they answered"], ["marks", "Marks that order applicants (higher is better)"], ["positions", "Positions that order applicants (lower is better)"], ["withdrawn", "Withdrawn"], ["keep", "Keep as a column of your own"], ["leave out", "Leave out"], ["choice 1", "1st choice"], ["choice 2", "2nd choice"], ["choice 3", "3rd choice"], ["choice 4", "4th choice"], ["choice 5", "5th choice"]]}], "students": [{"student": "ana-new-id: Invented ana name", "place": "Invented file students.csv, row 2", "cells": ["Choice 1: spare-id"], "choices": [["spare-id: Invented spare title"]]}], "decisions": [{"key": "typed students", "text": "The files differ from the choices of 1 student as entered online. Which count?", "concerning": "ana-new-id", "options": [["keep", "Keep what was entered online"], ["replace", "Replace it with what the files say"]], "answer": "keep"}, {"key": "missing students", "text": "The round has 3 students that the files do not. What should be done?", "concerning": "ben-id, cy-id, dan-id", "options": [["keep", "Keep them"], ["withdraw", "Withdraw them: they are left out of runs, and can be restored"]], "answer": "keep"}], "changes": [{"name": "Students", "unchanged": 1, "not_in_files": 3, "added": {"count": 0, "records": []}, "changed": {"count": 0, "records": []}, "removed": {"count": 0, "records": []}}, {"name": "Projects", "unchanged": 0, "not_in_files": 4, "added": {"count": 0, "records": []}, "changed": {"count": 0, "records": []}, "removed": {"count": 0, "records": []}}, {"name": "Lecturers", "unchanged": 0, "not_in_files": 2, "added": {"count": 0, "records": []}, "changed": {"count": 0, "records": []}, "removed": {"count": 0, "records": []}}, {"name": "Rankings", "unchanged": 1, "not_in_files": 0, "added": {"count": 0, "records": []}, "changed": {"count": 0, "records": []}, "removed": {"count": 0, "records": []}}], "new_order": "", "has_order": true, "is_ready": true, "changes_anything": false, "summary": "", "digest": "7c486588b094a05a89b29c8522f4eac5333c24035a1def1b18f0a66027129013"}',10,'','','',1,'2026-12-21 16:19:05.805264','','',NULL,'',NULL,NULL,1,1);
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
INSERT INTO "auth_permission" VALUES(105,27,'add_emailaddress','Can add email address');
INSERT INTO "auth_permission" VALUES(106,27,'change_emailaddress','Can change email address');
INSERT INTO "auth_permission" VALUES(107,27,'delete_emailaddress','Can delete email address');
INSERT INTO "auth_permission" VALUES(108,27,'view_emailaddress','Can view email address');
INSERT INTO "auth_permission" VALUES(109,28,'add_emailconfirmation','Can add email confirmation');
INSERT INTO "auth_permission" VALUES(110,28,'change_emailconfirmation','Can change email confirmation');
INSERT INTO "auth_permission" VALUES(111,28,'delete_emailconfirmation','Can delete email confirmation');
INSERT INTO "auth_permission" VALUES(112,28,'view_emailconfirmation','Can view email confirmation');
INSERT INTO "auth_permission" VALUES(113,29,'add_socialaccount','Can add social account');
INSERT INTO "auth_permission" VALUES(114,29,'change_socialaccount','Can change social account');
INSERT INTO "auth_permission" VALUES(115,29,'delete_socialaccount','Can delete social account');
INSERT INTO "auth_permission" VALUES(116,29,'view_socialaccount','Can view social account');
INSERT INTO "auth_permission" VALUES(117,30,'add_socialapp','Can add social application');
INSERT INTO "auth_permission" VALUES(118,30,'change_socialapp','Can change social application');
INSERT INTO "auth_permission" VALUES(119,30,'delete_socialapp','Can delete social application');
INSERT INTO "auth_permission" VALUES(120,30,'view_socialapp','Can view social application');
INSERT INTO "auth_permission" VALUES(121,31,'add_socialtoken','Can add social application token');
INSERT INTO "auth_permission" VALUES(122,31,'change_socialtoken','Can change social application token');
INSERT INTO "auth_permission" VALUES(123,31,'delete_socialtoken','Can delete social application token');
INSERT INTO "auth_permission" VALUES(124,31,'view_socialtoken','Can view social application token');
INSERT INTO "auth_permission" VALUES(125,32,'add_permission','Can add permission');
INSERT INTO "auth_permission" VALUES(126,32,'change_permission','Can change permission');
INSERT INTO "auth_permission" VALUES(127,32,'delete_permission','Can delete permission');
INSERT INTO "auth_permission" VALUES(128,32,'view_permission','Can view permission');
INSERT INTO "auth_permission" VALUES(129,33,'add_group','Can add group');
INSERT INTO "auth_permission" VALUES(130,33,'change_group','Can change group');
INSERT INTO "auth_permission" VALUES(131,33,'delete_group','Can delete group');
INSERT INTO "auth_permission" VALUES(132,33,'view_group','Can view group');
INSERT INTO "auth_permission" VALUES(133,34,'add_contenttype','Can add content type');
INSERT INTO "auth_permission" VALUES(134,34,'change_contenttype','Can change content type');
INSERT INTO "auth_permission" VALUES(135,34,'delete_contenttype','Can delete content type');
INSERT INTO "auth_permission" VALUES(136,34,'view_contenttype','Can view content type');
INSERT INTO "auth_permission" VALUES(137,35,'add_session','Can add session');
INSERT INTO "auth_permission" VALUES(138,35,'change_session','Can change session');
INSERT INTO "auth_permission" VALUES(139,35,'delete_session','Can delete session');
INSERT INTO "auth_permission" VALUES(140,35,'view_session','Can view session');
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
INSERT INTO "django_content_type" VALUES(27,'account','emailaddress');
INSERT INTO "django_content_type" VALUES(28,'account','emailconfirmation');
INSERT INTO "django_content_type" VALUES(29,'socialaccount','socialaccount');
INSERT INTO "django_content_type" VALUES(30,'socialaccount','socialapp');
INSERT INTO "django_content_type" VALUES(31,'socialaccount','socialtoken');
INSERT INTO "django_content_type" VALUES(32,'auth','permission');
INSERT INTO "django_content_type" VALUES(33,'auth','group');
INSERT INTO "django_content_type" VALUES(34,'contenttypes','contenttype');
INSERT INTO "django_content_type" VALUES(35,'sessions','session');
CREATE TABLE "django_migrations" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "app" varchar(255) NOT NULL, "name" varchar(255) NOT NULL, "applied" datetime NOT NULL);
INSERT INTO "django_migrations" VALUES(1,'accounts','0001_initial','2026-12-21 16:19:02.725305');
INSERT INTO "django_migrations" VALUES(2,'account','0001_initial','2026-12-21 16:19:02.732921');
INSERT INTO "django_migrations" VALUES(3,'account','0002_email_max_length','2026-12-21 16:19:02.740080');
INSERT INTO "django_migrations" VALUES(4,'account','0003_alter_emailaddress_create_unique_verified_email','2026-12-21 16:19:02.749505');
INSERT INTO "django_migrations" VALUES(5,'account','0004_alter_emailaddress_drop_unique_email','2026-12-21 16:19:02.759755');
INSERT INTO "django_migrations" VALUES(6,'account','0005_emailaddress_idx_upper_email','2026-12-21 16:19:02.765370');
INSERT INTO "django_migrations" VALUES(7,'account','0006_emailaddress_lower','2026-12-21 16:19:02.771818');
INSERT INTO "django_migrations" VALUES(8,'account','0007_emailaddress_idx_email','2026-12-21 16:19:02.783240');
INSERT INTO "django_migrations" VALUES(9,'account','0008_emailaddress_unique_primary_email_fixup','2026-12-21 16:19:02.790682');
INSERT INTO "django_migrations" VALUES(10,'account','0009_emailaddress_unique_primary_email','2026-12-21 16:19:02.795594');
INSERT INTO "django_migrations" VALUES(11,'allocation','0001_initial','2026-12-21 16:19:03.821358');
INSERT INTO "django_migrations" VALUES(12,'contenttypes','0001_initial','2026-12-21 16:19:03.830671');
INSERT INTO "django_migrations" VALUES(13,'contenttypes','0002_remove_content_type_name','2026-12-21 16:19:03.884329');
INSERT INTO "django_migrations" VALUES(14,'auth','0001_initial','2026-12-21 16:19:03.907193');
INSERT INTO "django_migrations" VALUES(15,'auth','0002_alter_permission_name_max_length','2026-12-21 16:19:03.923776');
INSERT INTO "django_migrations" VALUES(16,'auth','0003_alter_user_email_max_length','2026-12-21 16:19:03.932557');
INSERT INTO "django_migrations" VALUES(17,'auth','0004_alter_user_username_opts','2026-12-21 16:19:03.942249');
INSERT INTO "django_migrations" VALUES(18,'auth','0005_alter_user_last_login_null','2026-12-21 16:19:03.950687');
INSERT INTO "django_migrations" VALUES(19,'auth','0006_require_contenttypes_0002','2026-12-21 16:19:03.952931');
INSERT INTO "django_migrations" VALUES(20,'auth','0007_alter_validators_add_error_messages','2026-12-21 16:19:03.960596');
INSERT INTO "django_migrations" VALUES(21,'auth','0008_alter_user_username_max_length','2026-12-21 16:19:03.970091');
INSERT INTO "django_migrations" VALUES(22,'auth','0009_alter_user_last_name_max_length','2026-12-21 16:19:03.984748');
INSERT INTO "django_migrations" VALUES(23,'auth','0010_alter_group_name_max_length','2026-12-21 16:19:03.997373');
INSERT INTO "django_migrations" VALUES(24,'auth','0011_update_proxy_permissions','2026-12-21 16:19:04.028066');
INSERT INTO "django_migrations" VALUES(25,'auth','0012_alter_user_first_name_max_length','2026-12-21 16:19:04.036808');
INSERT INTO "django_migrations" VALUES(26,'sessions','0001_initial','2026-12-21 16:19:04.047365');
INSERT INTO "django_migrations" VALUES(27,'socialaccount','0001_initial','2026-12-21 16:19:04.142319');
INSERT INTO "django_migrations" VALUES(28,'socialaccount','0002_token_max_lengths','2026-12-21 16:19:04.187015');
INSERT INTO "django_migrations" VALUES(29,'socialaccount','0003_extra_data_default_dict','2026-12-21 16:19:04.199391');
INSERT INTO "django_migrations" VALUES(30,'socialaccount','0004_app_provider_id_settings','2026-12-21 16:19:04.239499');
INSERT INTO "django_migrations" VALUES(31,'socialaccount','0005_socialtoken_nullable_app','2026-12-21 16:19:04.283546');
INSERT INTO "django_migrations" VALUES(32,'socialaccount','0006_alter_socialaccount_extra_data','2026-12-21 16:19:04.477915');
CREATE TABLE "django_session" ("session_key" varchar(40) NOT NULL PRIMARY KEY, "session_data" text NOT NULL, "expire_date" datetime NOT NULL);
CREATE TABLE placewell_backup (name PRIMARY KEY, value);
INSERT INTO "placewell_backup" VALUES('format','1');
INSERT INTO "placewell_backup" VALUES('taken_at','2026-12-21 16:19:05 UTC');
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
CREATE INDEX "allocation_projectproposal_lecturer_id_a6e93ecf" ON "allocation_projectproposal" ("lecturer_id");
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
CREATE INDEX "allocation_project_lecturer_id_47600a30" ON "allocation_project" ("lecturer_id");
CREATE INDEX "allocation_project_round_id_e48d102d" ON "allocation_project" ("round_id");
CREATE INDEX "allocation_lecturer_invited_email_79c2d5a0" ON "allocation_lecturer" ("invited_email");
CREATE INDEX "allocation_lecturer_round_id_39d25796" ON "allocation_lecturer" ("round_id");
CREATE INDEX "allocation_coordinator_user_id_26fea63b" ON "allocation_coordinator" ("user_id");
CREATE INDEX "allocation_coordinator_round_id_f710d4ee" ON "allocation_coordinator" ("round_id");
CREATE INDEX "allocation_publication_published_by_id_dadbd21f" ON "allocation_publication" ("published_by_id");
CREATE INDEX "allocation_publication_round_id_1a3e123a" ON "allocation_publication" ("round_id");
CREATE INDEX "allocation_publication_run_id_e4142a26" ON "allocation_publication" ("run_id");
CREATE INDEX "allocation_snapshot_round_id_649be0d4" ON "allocation_snapshot" ("round_id");
CREATE INDEX "allocation_run_status_8f0b9a32" ON "allocation_run" ("status");
CREATE INDEX "allocation_run_round_id_1a2704ae" ON "allocation_run" ("round_id");
CREATE INDEX "allocation_run_started_by_id_2b365d8b" ON "allocation_run" ("started_by_id");
CREATE INDEX "allocation_run_snapshot_id_3723d458" ON "allocation_run" ("snapshot_id");
CREATE INDEX "allocation_run_basis_id_030c8b94" ON "allocation_run" ("basis_id");
CREATE INDEX "allocation_stage_round_id_6430650f" ON "allocation_stage" ("round_id");
CREATE INDEX "allocation_student_invited_email_b3847a33" ON "allocation_student" ("invited_email");
CREATE INDEX "allocation_student_round_id_4ca35c2d" ON "allocation_student" ("round_id");
CREATE INDEX "allocation_ranking_lecturer_id_b07fc42d" ON "allocation_ranking" ("lecturer_id");
CREATE INDEX "allocation_ranking_student_id_00d73b47" ON "allocation_ranking" ("student_id");
CREATE INDEX "allocation_outcome_lecturer_id_b194e2f9" ON "allocation_outcome" ("lecturer_id");
CREATE INDEX "allocation_outcome_project_id_2f6a6bf3" ON "allocation_outcome" ("project_id");
CREATE INDEX "allocation_outcome_publication_id_49e8a413" ON "allocation_outcome" ("publication_id");
CREATE INDEX "allocation_outcome_student_id_4f10e4fe" ON "allocation_outcome" ("student_id");
CREATE INDEX "allocation_mail_coordinator_id_f34e13f6" ON "allocation_mail" ("coordinator_id");
CREATE INDEX "allocation_mail_lecturer_id_80ae69be" ON "allocation_mail" ("lecturer_id");
CREATE INDEX "allocation_mail_round_id_292c58d4" ON "allocation_mail" ("round_id");
CREATE INDEX "allocation_mail_student_id_ee1fd946" ON "allocation_mail" ("student_id");
CREATE INDEX "mail_due" ON "allocation_mail" ("status", "due_at");
CREATE INDEX "allocation_extension_lecturer_id_1eaf1567" ON "allocation_extension" ("lecturer_id");
CREATE INDEX "allocation_extension_stage_id_b12e9a16" ON "allocation_extension" ("stage_id");
CREATE INDEX "allocation_extension_student_id_6d2c73fc" ON "allocation_extension" ("student_id");
CREATE INDEX "allocation_draft_lecturer_id_c45c9d08" ON "allocation_draft" ("lecturer_id");
CREATE INDEX "allocation_draft_student_id_35a491d4" ON "allocation_draft" ("student_id");
CREATE INDEX "allocation_choice_project_id_4184080e" ON "allocation_choice" ("project_id");
CREATE INDEX "allocation_choice_student_id_8a5fcc82" ON "allocation_choice" ("student_id");
CREATE INDEX "allocation_veto_project_id_bcb3985f" ON "allocation_veto" ("project_id");
CREATE INDEX "allocation_veto_student_id_4091b78f" ON "allocation_veto" ("student_id");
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
INSERT INTO "sqlite_sequence" VALUES('django_migrations',32);
INSERT INTO "sqlite_sequence" VALUES('account_emailaddress',0);
INSERT INTO "sqlite_sequence" VALUES('allocation_project',4);
INSERT INTO "sqlite_sequence" VALUES('allocation_lecturer',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_coordinator',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_publication',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_snapshot',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_run',4);
INSERT INTO "sqlite_sequence" VALUES('allocation_stage',3);
INSERT INTO "sqlite_sequence" VALUES('allocation_student',7);
INSERT INTO "sqlite_sequence" VALUES('allocation_ranking',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_outcome',9);
INSERT INTO "sqlite_sequence" VALUES('allocation_mail',22);
INSERT INTO "sqlite_sequence" VALUES('allocation_extension',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_draft',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_choice',9);
INSERT INTO "sqlite_sequence" VALUES('allocation_veto',2);
INSERT INTO "sqlite_sequence" VALUES('django_content_type',35);
INSERT INTO "sqlite_sequence" VALUES('auth_permission',140);
INSERT INTO "sqlite_sequence" VALUES('auth_group',0);
INSERT INTO "sqlite_sequence" VALUES('socialaccount_socialapp',0);
INSERT INTO "sqlite_sequence" VALUES('socialaccount_socialtoken',0);
INSERT INTO "sqlite_sequence" VALUES('socialaccount_socialaccount',0);
INSERT INTO "sqlite_sequence" VALUES('accounts_user',8);
INSERT INTO "sqlite_sequence" VALUES('allocation_round',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_auditentry',29);
INSERT INTO "sqlite_sequence" VALUES('allocation_upload',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_uploadfile',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_rememberedmapping',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_studentproposal',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_pin',1);
INSERT INTO "sqlite_sequence" VALUES('allocation_projectproposal',2);
INSERT INTO "sqlite_sequence" VALUES('allocation_allocation',3);
COMMIT;
