using System.CommandLine;
using GosRpc.Cli.Serving.Listening;
using GosRpc.Server;
using Microsoft.Extensions.Logging;
using static System.Environment;

namespace GosRpc.Cli.Serving;

/// <summary>Reads the flags and variables of <c>gos serve</c>. It opens no file and no socket.</summary>
internal sealed class ServeFlags
{
    private const string DefaultListen = "127.0.0.1:7411";

    private static readonly GosSchedulerOptions Defaults = new();

    private readonly Flag _listen = new("--listen", "ADDRESS", "HOST:PORT or unix:PATH, for gRPC.", DefaultListen);
    private readonly Flag _http = new("--http", "ADDRESS", "Serve /healthz, /readyz and /metrics here, to anyone.");

    private readonly Flag _data = new(
        "--data", "DIRECTORY", "Keep shared schedulers here, in SQLite.", "gosrpc in the user's data directory");

    private readonly Flag _database = new(
        "--database", "URL", "Keep them in PostgreSQL. Other users can see a flag, so prefer the variable.");

    private readonly Flag _certificate = new("--tls-cert", "FILE", "The server's PEM certificate, then its chain.");
    private readonly Flag _key = new("--tls-key", "FILE", "The PEM key of --tls-cert.");
    private readonly Flag _clientAuthority = new("--client-ca", "FILE", "Require certificates from this PEM root.");
    private readonly Flag _tokens = new("--tokens", "FILE", "Require a token from this file. See 'gos token'.");

    private readonly Flag _insecure = new(
        "--insecure", null, "Listen beyond loopback without TLS or authentication, for use behind a mesh.");

    private readonly Flag _maxStreams = new("--max-streams", "N", "The most open streams.", Defaults.MaxStreams);

    private readonly Flag _maxSchedulers = new(
        "--max-schedulers", "N", "The most shared schedulers.", Defaults.MaxSchedulers);

    private readonly Flag _maxMessageBytes = new(
        "--max-message-bytes", "N", "The largest request.", Defaults.MaxMessageBytes);

    private readonly Flag _openTimeout = new(
        "--open-timeout", "SECONDS", "How long a stream may take to send open.", Defaults.OpenTimeout.TotalSeconds);

    private readonly Flag _logFormat = new("--log-format", "text|json", "How to log to standard error.", "text");
    private readonly Flag _logLevel = new("--log-level", "debug|info|warning|error", "The least level logged.", "info");

    public IEnumerable<Flag> All =>
    [
        _listen, _http, _data, _database, _certificate, _key, _clientAuthority, _tokens, _insecure,
        _maxStreams, _maxSchedulers, _maxMessageBytes, _openTimeout, _logFormat, _logLevel,
    ];

    public ServeSettings Read(ParseResult parsed, Func<string, string?> variables)
    {
        Setting? Given(Flag flag) => flag.Read(parsed, variables);

        var (directory, database) = ReadStore(parsed, variables);
        var maxStreams = Given(_maxStreams)?.AsCount() ?? Defaults.MaxStreams;
        var maxSchedulers = Given(_maxSchedulers)?.AsCount() ?? Defaults.MaxSchedulers;
        var maxMessageBytes = Given(_maxMessageBytes)?.AsCount() ?? Defaults.MaxMessageBytes;
        var openTimeout = Given(_openTimeout)?.AsSeconds() ?? Defaults.OpenTimeout;
        var isInsecure = Given(_insecure)?.AsSwitch() ?? false;
        var settings = new ServeSettings
        {
            Listen = ListenAddress.Parse(Given(_listen) ?? new Setting(_listen.Option.Name, DefaultListen)),
            Http = Given(_http) is { } http ? ListenAddress.Parse(http) : null,
            Tls = ReadTls(Given(_certificate), Given(_key), Given(_clientAuthority)),
            TokenFile = Given(_tokens)?.Text,
            ConfigureService = service =>
            {
                (service.DataDirectory, service.Database) = (directory, database);
                (service.MaxStreams, service.MaxSchedulers) = (maxStreams, maxSchedulers);
                (service.MaxMessageBytes, service.OpenTimeout) = (maxMessageBytes, openTimeout);
            },
            LogsJson = Given(_logFormat)?.AsOneOf(("text", false), ("json", true)) ?? false,
            LogLevel = Given(_logLevel)?.AsOneOf(
                ("debug", LogLevel.Debug),
                ("info", LogLevel.Information),
                ("warning", LogLevel.Warning),
                ("error", LogLevel.Error)) ?? LogLevel.Information,
        };
        return isInsecure || settings.MissingProtection is not { } missing
            ? settings
            : throw Usage($"refusing to listen on {settings.Listen}, which other machines can reach. Add {missing}; "
                + "or, behind a mesh that encrypts and authenticates, --insecure.");
    }

    private static TlsFiles? ReadTls(Setting? certificate, Setting? key, Setting? clientAuthority) =>
        (certificate, key, clientAuthority) switch
        {
            (null, null, null) => null,
            (not null, not null, _) => new TlsFiles(certificate, key, clientAuthority),
            (not null, null, _) => throw Usage($"{certificate.Source} needs --tls-key."),
            (null, not null, _) => throw Usage($"{key.Source} needs --tls-cert."),
            (null, null, not null) => throw Usage($"{clientAuthority.Source} needs --tls-cert and --tls-key."),
        };

    /// <summary>Either flag beats both variables.</summary>
    private (string? Directory, string? Database) ReadStore(ParseResult parsed, Func<string, string?> variables)
    {
        var flags = (_data.FromArguments(parsed), _database.FromArguments(parsed));
        var given = flags is (null, null) ? (_data.FromVariable(variables), _database.FromVariable(variables)) : flags;
        return given switch
        {
            (null, null) => (DefaultDirectory(), null),
            (null, { } database) => (null, database.Text),
            ({ } data, null) => IsDatabase(data.Text)
                ? throw Usage($"{data.Source} takes a directory. For PostgreSQL, use --database.")
                : (data.Text, null),
            ({ } data, { } database) => throw Usage($"give {data.Source} or {database.Source}, not both."),
        };
    }

    /// <summary>Taken for a directory, its password would be logged and end up in a file name.</summary>
    private static bool IsDatabase(string text) =>
        text.Contains("://") || text.Contains("host=", StringComparison.OrdinalIgnoreCase);

    private static string DefaultDirectory() =>
        GetFolderPath(SpecialFolder.LocalApplicationData, SpecialFolderOption.DoNotVerify) is [_, ..] parent
            ? Path.Combine(parent, "gosrpc")
            : throw Usage("this user has no home directory. Give --data or --database.");

    private static CommandException Usage(string message) => new(message, ExitCodes.Usage);
}
