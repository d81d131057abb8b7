namespace GosRpc.Storage.Postgres;

internal static class PostgresSchema
{
    public static Schema Current { get; } = new(
        "SELECT count(*) FROM pg_class WHERE relname = 'gos_schema' AND pg_table_is_visible(oid)",
        [
            """
            CREATE TABLE gos_schema (version integer PRIMARY KEY);
            INSERT INTO gos_schema VALUES (0);

            -- Every commit rewrites a row here. Free room in its page spares the indexes.
            CREATE TABLE gos_schedulers (
                id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
                name text COLLATE "C" NOT NULL UNIQUE,
                uid text NOT NULL,
                policy integer NOT NULL,
                sequence bigint NOT NULL,
                makespan bigint NOT NULL,
                lower_bound bigint NOT NULL,
                competitive_ratio double precision NOT NULL,
                facts bytea NOT NULL
            ) WITH (fillfactor = 50);

            CREATE TABLE gos_pools (scheduler bigint PRIMARY KEY, pool bytea NOT NULL);

            CREATE TABLE gos_history (
                scheduler bigint NOT NULL,
                last_sequence bigint NOT NULL,
                jobs bytea NOT NULL,
                PRIMARY KEY (scheduler, last_sequence)
            );

            CREATE TABLE gos_job_ids (
                scheduler bigint NOT NULL,
                stem bytea NOT NULL,
                first_sequence bigint NOT NULL,
                endings bytea NOT NULL,
                PRIMARY KEY (scheduler, stem, first_sequence)
            );

            -- These are dense already, and compressing them would take most of a commit's time.
            ALTER TABLE gos_schedulers ALTER facts SET STORAGE EXTERNAL;
            ALTER TABLE gos_history ALTER jobs SET STORAGE EXTERNAL;
            """,
        ]);
}
