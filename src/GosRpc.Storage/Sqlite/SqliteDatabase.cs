using System.Data.Common;
using System.Diagnostics;
using GosRpc.Storage.Writing;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace GosRpc.Storage.Sqlite;

/// <summary>
/// The embedded store. SQLite's calls block, and its writers wait for each other by sleeping, so one thread does
/// all writing. What arrives during a commit shares the next one.
/// </summary>
internal sealed class SqliteDatabase : Database
{
    private readonly DataDirectory _directory;
    private readonly SqliteConnection _connection;
    private readonly SqliteBatchWriter _batches;
    private readonly SqliteReaders _readers;
    private readonly WriterQueue<(Command? Command, Action? Other)> _queue = new();
    private readonly Task _writer;

    private SqliteDatabase(DataDirectory directory, SqliteConnection connection, ICommitObserver observer)
        : base(observer)
    {
        (_directory, _connection) = (directory, connection);
        _batches = new SqliteBatchWriter(connection);
        _readers = new SqliteReaders(directory);
        _writer = Task.Factory.StartNew(Write, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public static async Task<Database> OpenAsync(string path, ICommitObserver observer, Schema? schema = null)
    {
        DataDirectory? directory = null;
        SqliteConnection? connection = null;
        try
        {
            directory = new DataDirectory(path);
            connection = directory.Connect();
            await PrepareAsync(connection, schema ?? SqliteSchema.Current);
            return new SqliteDatabase(directory, connection, observer);
        }
        catch (Exception error)
        {
            connection?.Dispose();
            directory?.Dispose();
            throw new StoreException(
                StoreFault.Unavailable, $"cannot use the data directory {path}: {error.Message}", error);
        }
    }

    public override async Task<T> ReadAsync<T>(Func<DbConnection, Task<T>> read)
    {
        try
        {
            return await _readers.ReadAsync(read);
        }
        catch (Exception error)
        {
            throw StoreException.From(error);
        }
    }

    public override Task<T> WriteAsync<T>(Func<DbConnection, Task<T>> write)
    {
        var answer = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        return _queue.TryAdd((null, Run)) ? answer.Task : Task.FromException<T>(StoreException.Closed());

        void Run()
        {
            try
            {
                // SQLite's async methods finish before they return.
                answer.SetResult(InTransaction(() => write(_connection).GetAwaiter().GetResult()));
            }
            catch (Exception error)
            {
                OnFailed([], error);
                answer.SetException(StoreException.From(error));
            }
        }
    }

    public override void Enqueue(Command command)
    {
        if (!_queue.TryAdd((command, null)))
        {
            command.Fail(StoreException.Closed());
        }
    }

    public override async ValueTask DisposeAsync()
    {
        _queue.Close();
        await _writer;
        await _readers.DisposeAsync();
        _batches.Dispose();
        await _connection.DisposeAsync();
        _directory.Dispose();
    }

    private static async Task PrepareAsync(SqliteConnection connection, Schema schema)
    {
        await schema.ReadVersionAsync(connection);
        if (await connection.QueryAsync(row => row.GetString(0), "PRAGMA journal_mode = WAL") is not ["wal"])
        {
            throw new IOException("its file system does not support SQLite's write-ahead log");
        }

        // A killed server's last commit may be in the log and not yet on disk. The checkpoint syncs it.
        // A reader that races a commit takes the write lock for an instant, which the busy timeout rides out.
        await connection.ExecuteAsync(
            """
            PRAGMA wal_checkpoint(PASSIVE);
            PRAGMA busy_timeout = 1000;
            PRAGMA journal_size_limit = 67108864;
            PRAGMA cache_size = -16384;
            BEGIN IMMEDIATE
            """);
        await schema.MigrateAsync(connection);
        await connection.ExecuteAsync("COMMIT");
    }

    private void Write()
    {
        while (_queue.TakeAll() is { Count: > 0 } waiting)
        {
            var byScheduler = waiting.Select(work => work.Command).OfType<Command>().GroupBy(next => next.Target.Key);
            Commit([.. byScheduler.Select(commands => new Batch([.. commands]))]);
            waiting.ForEach(work => work.Other?.Invoke());
        }
    }

    private void Commit(List<Batch> batches)
    {
        var start = Stopwatch.GetTimestamp();
        try
        {
            var written = batches.Count == 0 ? [] : InTransaction(() => batches.FindAll(TryWrite));
            OnCommitted(batches, written.Count > 0, start);
        }
        catch (Exception error)
        {
            OnFailed(batches, error);
        }
    }

    private bool TryWrite(Batch batch)
    {
        Changes? changes;
        try
        {
            changes = _batches.Decide(batch);
        }
        catch (Exception error) when (error is StoreException or InvalidDataException)
        {
            // One deleted or damaged scheduler must not fail the others in the transaction.
            OnFailed([batch], error);
            return false;
        }

        if (changes is not null)
        {
            _batches.Write(batch.Target.Key, changes);
        }

        return changes is not null;
    }

    private T InTransaction<T>(Func<T> work)
    {
        try
        {
            Execute("BEGIN IMMEDIATE");
            var result = work();
            Execute("COMMIT");
            return result;
        }
        catch
        {
            // After some failures, such as a full disk, SQLite has rolled back by itself and this does nothing.
            raw.sqlite3_exec(_connection.Handle, "ROLLBACK");

            // Emptying the log lets the next commit reuse its space.
            raw.sqlite3_exec(_connection.Handle, "PRAGMA wal_checkpoint(PASSIVE)");
            throw;
        }
    }

    private void Execute(string sql) =>
        SqliteException.ThrowExceptionForRC(raw.sqlite3_exec(_connection.Handle, sql), _connection.Handle);
}
