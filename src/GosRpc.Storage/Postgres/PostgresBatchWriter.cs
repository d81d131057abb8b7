using GosRpc.Storage.Records;
using GosRpc.Storage.Writing;
using Npgsql;

namespace GosRpc.Storage.Postgres;

/// <summary>Commits a <see cref="Batch"/> in two round trips, and one more if it has repeated jobs.</summary>
internal static class PostgresBatchWriter
{
    /// <summary>False if there was nothing to write. After a failure, closing the connection rolls back.</summary>
    public static async Task<bool> CommitAsync(NpgsqlConnection connection, Batch batch)
    {
        var facts = await LockAndReadAsync(connection, batch);
        if (batch.RepeatedToLoad.Count > 0)
        {
            await ReadRepeatedAsync(connection, batch);
        }

        if (batch.Apply(facts) is not { } changes)
        {
            await connection.ExecuteAsync("ROLLBACK");
            return false;
        }

        await WriteAsync(connection, batch.Target, changes);
        return true;
    }

    // The row lock orders the replicas. The ids are read by a later statement, which sees the last holder's.
    private static async Task<byte[]> LockAndReadAsync(NpgsqlConnection connection, Batch batch)
    {
        var target = batch.Target;
        await using var statements = new NpgsqlBatch(connection);
        Add(statements, PostgresTransaction.Begin);
        Add(statements, PostgresTransaction.Settings);
        Add(statements, "SELECT facts FROM gos_schedulers WHERE id = $1 AND uid = $2 FOR UPDATE",
            target.Key, target.Uid);
        Add(statements,
            """
            SELECT wanted, first_sequence, endings FROM unnest($2) AS wanted,
            LATERAL (SELECT * FROM gos_job_ids WHERE scheduler = $1 AND stem = wanted OFFSET 0) AS by_index
            """,
            target.Key, batch.Stems());

        await using var reader = await statements.ExecuteReaderAsync();
        await reader.NextResultAsync();
        var facts = await reader.ReadAsync() ? reader.GetBlob(0) : throw StoreException.Deleted(target);
        await reader.NextResultAsync();
        var runs = new List<IdRun>();
        while (await reader.ReadAsync())
        {
            runs.Add(new IdRun(reader.GetBlob(0), reader.GetInt64(1), reader.GetBlob(2)));
        }

        batch.LearnIds(runs);
        return facts;
    }

    private static async Task ReadRepeatedAsync(NpgsqlConnection connection, Batch batch)
    {
        await using var statements = new NpgsqlBatch(connection);
        Add(statements,
            """
            SELECT jobs FROM gos_history WHERE scheduler = $1 AND last_sequence = ANY (ARRAY(
                SELECT (SELECT min(last_sequence) FROM gos_history WHERE scheduler = $1 AND last_sequence >= wanted)
                FROM unnest($2) AS wanted))
            """,
            batch.Target.Key, batch.RepeatedToLoad.ToArray());
        await using var reader = await statements.ExecuteReaderAsync();
        while (await reader.ReadAsync())
        {
            batch.LearnHistory(reader.GetBlob(0));
        }
    }

    private static async Task WriteAsync(NpgsqlConnection connection, SharedScheduler target, Changes changes)
    {
        var key = target.Key;
        var (state, facts, history, ids) = changes;
        await using var statements = new NpgsqlBatch(connection);
        Add(statements, "INSERT INTO gos_history SELECT $1, * FROM unnest($2, $3)",
            key, history.ConvertAll(chunk => chunk.LastSequence), history.ConvertAll(chunk => chunk.Bytes));
        Add(statements, "INSERT INTO gos_job_ids SELECT $1, * FROM unnest($2, $3, $4)",
            key,
            ids.ConvertAll(run => run.Stem),
            ids.ConvertAll(run => run.FirstSequence),
            ids.ConvertAll(run => run.Endings));
        Add(statements,
            """
            UPDATE gos_schedulers SET sequence = $2, makespan = $3, lower_bound = $4, competitive_ratio = $5, facts = $6
            WHERE id = $1
            """,
            key, state.Sequence, state.Makespan, state.LowerBound, state.CompetitiveRatio, facts);
        Add(statements, "COMMIT");

        // A transaction that notifies holds one lock of the whole cluster until it is on disk, so this comes after.
        if (history.Count > 0)
        {
            Add(statements, "SELECT pg_notify($1, $2)", PostgresListener.ChangedChannel, target.Uid);
        }

        await statements.ExecuteNonQueryAsync();
    }

    private static void Add(NpgsqlBatch statements, string sql, params ReadOnlySpan<object> values)
    {
        var statement = new NpgsqlBatchCommand(sql);
        foreach (var value in values)
        {
            statement.Parameters.Add(new NpgsqlParameter { Value = value });
        }

        statements.BatchCommands.Add(statement);
    }
}
