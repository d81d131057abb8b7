using GosRpc.Scheduling.State;
using GosRpc.Storage.Records;
using GosRpc.Storage.Watching;
using GosRpc.Storage.Writing;

namespace GosRpc.Storage;

/// <summary>
/// The shared schedulers. Nothing is returned before it is on disk. Every failure is a StoreException.
/// </summary>
internal sealed class Store(Database database) : IAsyncDisposable
{
    /// <summary>With the longest ids and names a job takes under 1 KB, so a page stays far below 4 MiB.</summary>
    public const int HistoryPageJobs = 8 * HistoryChunk.MaxJobs;

    private const int ProbeBytes = 256 * 1024;

    private readonly Catalog _catalog = new();
    private readonly Purger _purger = new(database);

    /// <inheritdoc cref="Catalog.CreateAsync"/>
    public Task<Snapshot?> CreateAsync(string name, Pool pool, int limit) =>
        database.WriteAsync(connection => _catalog.CreateAsync(connection, name, pool, limit));

    public Task<Snapshot?> FindAsync(string name) =>
        database.ReadAsync(connection => _catalog.FindAsync(connection, name));

    /// <summary>In the order of the names' bytes.</summary>
    public Task<List<SchedulerSummary>> ListAsync(string afterName, int count) =>
        database.ReadAsync(connection => Catalog.ListAsync(connection, afterName, count));

    /// <summary>False if there was no such scheduler.</summary>
    public async Task<bool> DeleteAsync(string name)
    {
        var deleted = await database.WriteAsync(async connection =>
        {
            var uid = await _catalog.DeleteAsync(connection, name);
            await (uid is null ? Task.CompletedTask : database.AnnounceDeletionAsync(connection, uid));
            return uid;
        });
        if (deleted is not null)
        {
            database.Signals.Deleted(deleted);
            _purger.Wake();
        }

        return deleted is not null;
    }

    /// <summary>Queues a step at once, so calls keep their order. The step may place only these jobs.</summary>
    public Task<T> RunAsync<T>(
        SharedScheduler scheduler, Producer producer, ReadOnlyMemory<SubmittedJob> jobs, Func<Ledger, T> step)
    {
        var command = new Command<T>(scheduler, producer, jobs, step);
        database.Enqueue(command);
        return command.Answer;
    }

    public ChangeSignals.Subscription Subscribe(SharedScheduler scheduler) => database.Signals.Subscribe(scheduler.Uid);

    /// <summary>
    /// The assignments that follow a sequence, up to a page of them. Empty at the end of the history.
    /// </summary>
    public Task<List<PlacedJob>> ReadHistoryAsync(SharedScheduler scheduler, long after) =>
        database.ReadAsync(async connection =>
        {
            // One statement sees the scheduler and its history at one moment, whatever is being purged.
            var rows = await connection.QueryAsync(
                row => (Sequence: row.GetInt64(0), Chunk: row.GetValue(1) as byte[]),
                """
                SELECT sequence, jobs FROM gos_schedulers
                LEFT JOIN gos_history ON scheduler = id AND last_sequence > @p3 AND last_sequence <= @p4
                WHERE id = @p1 AND uid = @p2 ORDER BY last_sequence
                """,
                scheduler.Key, scheduler.Uid, after, after + HistoryPageJobs);
            if (rows.Count == 0)
            {
                throw StoreException.Deleted(scheduler);
            }

            var jobs = rows.SelectMany(row => row.Chunk is null ? [] : HistoryChunk.Read(row.Chunk))
                .SkipWhile(job => job.Assignment.Sequence <= after)
                .TakeWhile((job, index) => job.Assignment.Sequence == after + index + 1)
                .ToList();
            return jobs.Count > 0 || rows[0].Sequence <= after
                ? jobs
                : throw new InvalidDataException($"the stored history lacks assignment {after + 1}");
        });

    /// <summary>Fails unless the store can be read, and written too if the last write failed.</summary>
    public async Task CheckAsync()
    {
        await database.ReadAsync(connection => connection.NumberAsync("SELECT version FROM gos_schema"));
        if (database.IsFailing)
        {
            // An unready server gets no jobs to try with. This row, of no scheduler, needs room as they would.
            await database.WriteAsync(connection => connection.ExecuteAsync(
                "INSERT INTO gos_history VALUES (0, 0, @p1) ON CONFLICT DO NOTHING", new byte[ProbeBytes]));
            await database.WriteAsync(
                connection => connection.ExecuteAsync("DELETE FROM gos_history WHERE scheduler = 0"));
            database.IsFailing = false;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _purger.DisposeAsync();
        await database.DisposeAsync();
    }
}
