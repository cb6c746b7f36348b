"""The projects as students read them: cards, search, a rough sign of demand, the booklet."""
