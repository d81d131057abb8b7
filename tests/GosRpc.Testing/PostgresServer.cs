using System.Globalization;

namespace GosRpc.Testing;

/// <summary>A throwaway PostgreSQL on loopback.</summary>
public sealed class PostgresServer : IAsyncDisposable
{
    public const string Password = "hush-4f1c9a";

    private readonly string _directory = Path.Combine(Path.GetTempPath(), $"gos-postgres-{Guid.NewGuid():N}");
    private int _databases;

    private PostgresServer()
    {
    }

    /// <summary>Its data directory, where its client programs may write too.</summary>
    public string DataDirectory => _directory;

    public int Port { get; } = Loopback.FreePort();

    public static async Task<PostgresServer> StartAsync()
    {
        var server = new PostgresServer();
        await RunAsync("initdb", "-D", server._directory, "-U", "postgres", "--auth-local=trust",
            "--auth-host=scram-sha-256", "--no-sync", "-E", "UTF8", "--locale=C");
        await server.RestartAsync();
        await server.QueryAsync("postgres", $"CREATE ROLE gos LOGIN PASSWORD '{Password}'");
        return server;
    }

    /// <summary>Creates an empty database, owned by an ordinary role, and returns its URL.</summary>
    public async Task<string> CreateDatabaseAsync()
    {
        var name = $"gos{Interlocked.Increment(ref _databases)}";
        await QueryAsync("postgres", $"CREATE DATABASE {name} OWNER gos");
        return $"postgres://gos:{Password}@127.0.0.1:{Port}/{name}";
    }

    /// <summary>Runs SQL as the superuser in a database, given by name or URL, and returns the bare rows.</summary>
    public async Task<string> QueryAsync(string database, string sql) =>
        (await RunClientAsync("psql", database, "-XAtq", "-v", "ON_ERROR_STOP=1", "-c", sql)).Trim();

    /// <summary>Runs a program such as <c>pg_dump</c> as the superuser.</summary>
    public Task<string> RunClientAsync(string program, string database, params string[] arguments) =>
        RunAsync(program, ["-h", _directory, "-p", Port.ToString(CultureInfo.InvariantCulture), "-U", "postgres",
            "-d", database[(database.LastIndexOf('/') + 1)..], .. arguments]);

    /// <summary>Stops without a checkpoint, as in a crash.</summary>
    public Task CrashAsync() => RunAsync("pg_ctl", "stop", "-D", _directory, "-m", "immediate");

    public Task RestartAsync() => RunAsync("pg_ctl", "start", "-D", _directory, "-w", "-t", "150",
        "-l", Path.Combine(_directory, "log"), "-o", $"-p {Port} -h 127.0.0.1 -k {_directory}");

    public async ValueTask DisposeAsync()
    {
        if (File.Exists(Path.Combine(_directory, "postmaster.pid")))
        {
            await CrashAsync();
        }

        Directory.Delete(_directory, recursive: true);
    }

    private static async Task<string> RunAsync(string program, params string[] arguments)
    {
        // Debian keeps the server's programs off the path, and PostgreSQL refuses to run as root.
        const string Debian = "/usr/lib/postgresql";
        var path = Directory.Exists(Debian)
            ? Path.Combine(Directory.GetDirectories(Debian).Max()!, "bin", program)
            : program;
        var result = Environment.IsPrivilegedProcess
            ? await ChildProcess.RunAsync(
                "setpriv",
                    ["--reuid=postgres", "--regid=postgres", "--init-groups", "env", "-C", "/", path, .. arguments])
            : await ChildProcess.RunAsync(path, arguments);
        return result.ExitCode == 0 ? result.Output : throw new InvalidOperationException($"{program}: {result.Error}");
    }
}
