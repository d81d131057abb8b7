using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace GosRpc.Storage.Sqlite;

/// <summary>A directory that this process alone serves. The lock goes with the process, however it ends.</summary>
internal sealed class DataDirectory : IDisposable
{
    public const string DatabaseFile = "gos.db";

    // Earlier versions can corrupt a database in WAL mode.
    private static readonly Version OldestSafeSqlite = new(3, 51, 3);

    private readonly string _path;
    private readonly SqliteConnection _lock;

    public DataDirectory(string path)
    {
        _path = Path.GetFullPath(path);
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(_path)
            : Directory.CreateDirectory(
                _path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

        // SQLite's file locks work alike on every platform. A file of its own leaves the database open to backups.
        try
        {
            _lock = Open("gos.lock", "PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE", busySeconds: 1);
        }
        catch (SqliteException error) when (error.SqliteErrorCode == raw.SQLITE_BUSY)
        {
            throw new IOException("another server is using it; stop that one, or choose another directory", error);
        }
        catch (SqliteException error) when (error.SqliteErrorCode is raw.SQLITE_CANTOPEN or raw.SQLITE_READONLY)
        {
            throw new IOException("files cannot be written there; check its owner and permissions", error);
        }
    }

    public SqliteConnection Connect() =>
        Open(DatabaseFile, "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON", busySeconds: 5);

    public void Dispose() => _lock.Dispose();

    private SqliteConnection Open(string file, string setUp, int busySeconds)
    {
        var connection = new SqliteConnection(new SqliteConnectionStringBuilder
        {
            DataSource = Path.Combine(_path, file),
            Pooling = false,
            DefaultTimeout = busySeconds,
        }.ConnectionString);
        try
        {
            connection.Open();
            if (Version.Parse(connection.ServerVersion) < OldestSafeSqlite)
            {
                throw new IOException($"SQLite is {connection.ServerVersion}; {OldestSafeSqlite} or later is needed");
            }

            using var command = new SqliteCommand(setUp, connection);
            command.ExecuteNonQuery();
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }
}
