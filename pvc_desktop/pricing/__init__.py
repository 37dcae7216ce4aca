"""Internal. Clauses, months and exact arithmetic. Nothing here touches a file or a database."""
