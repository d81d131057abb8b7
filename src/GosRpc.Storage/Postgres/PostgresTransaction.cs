using Npgsql;

namespace GosRpc.Storage.Postgres;

/// <summary>How every writing transaction starts, and what is done about one that never ends.</summary>
internal static class PostgresTransaction
{
    /// <summary>
    /// Settings local to the transaction, so that they hold behind a connection pooler. A frozen replica loses
    /// its locks after 5 seconds, before others stop waiting for them. A commit waits for the disk whatever the
    /// database's default. A plan made while the tables were small must not scan them once they are large.
    /// </summary>
    public const string Settings =
        """
        SELECT set_config('idle_in_transaction_session_timeout', '5s', true),
               set_config('lock_timeout', '7s', true),
               set_config('enable_seqscan', 'off', true),
               set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), true)
        """;

    public const string Begin = "BEGIN ISOLATION LEVEL READ COMMITTED";

    /// <summary>
    /// PostgreSQL's idle timeout misses a replica that froze halfway through sending or receiving a statement.
    /// This ends such a session if it holds the scheduler's row, is our own role's, and waits for its client.
    /// </summary>
    public static async Task EndFrozenHolderAsync(NpgsqlDataSource source, long key)
    {
        await using var connection = await source.OpenConnectionAsync();
        await connection.ExecuteAsync(
            """
            SELECT pg_terminate_backend(pid) FROM pg_stat_activity
            WHERE backend_xid = (SELECT xmax FROM gos_schedulers WHERE id = @p1)
              AND datname = current_database() AND usename = current_user
              AND application_name = current_setting('application_name')
              AND wait_event_type = 'Client' AND state_change < now() - interval '5 seconds'
            """,
            key);
    }
}
