namespace GosRpc.Storage.Sqlite;

internal static class SqliteSchema
{
    public static Schema Current { get; } = new(
        "SELECT count(*) FROM sqlite_schema WHERE name = 'gos_schema'",
        [
            """
            CREATE TABLE gos_schema (version INTEGER NOT NULL) STRICT;
            INSERT INTO gos_schema VALUES (0);

            CREATE TABLE gos_schedulers (
                id INTEGER PRIMARY KEY AUTOINCREMENT,
                name TEXT NOT NULL UNIQUE,
                uid TEXT NOT NULL,
                policy INTEGER NOT NULL,
                sequence INTEGER NOT NULL,
                makespan INTEGER NOT NULL,
                lower_bound INTEGER NOT NULL,
                competitive_ratio REAL NOT NULL,
                facts BLOB NOT NULL
            ) STRICT;

            CREATE TABLE gos_pools (scheduler INTEGER PRIMARY KEY, pool BLOB NOT NULL) STRICT;

            CREATE TABLE gos_history (
                scheduler INTEGER NOT NULL,
                last_sequence INTEGER NOT NULL,
                jobs BLOB NOT NULL,
                PRIMARY KEY (scheduler, last_sequence)
            ) STRICT;

            CREATE TABLE gos_job_ids (
                scheduler INTEGER NOT NULL,
                stem BLOB NOT NULL,
                first_sequence INTEGER NOT NULL,
                endings BLOB NOT NULL,
                PRIMARY KEY (scheduler, stem, first_sequence)
            ) STRICT, WITHOUT ROWID;
            """,
        ]);
}
