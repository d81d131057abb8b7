using GosRpc.Cli.Serving.Tokens;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace GosRpc.Cli.Serving.Access;

/// <summary>
/// The tokens in force, kept in step with their file by a thread of its own. It polls, because change notices miss
/// network file systems and the swapped links of mounted secrets.
/// </summary>
internal sealed partial class Grants : IHostedService, IHealthCheck, IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    // However many unknown tokens arrive, the file is read no more often than this.
    private static readonly TimeSpan LeastInterval = TimeSpan.FromMilliseconds(50);

    // An editor that writes in place leaves the file broken for a moment.
    private static readonly TimeSpan SecondTry = TimeSpan.FromMilliseconds(500);

    private readonly string _path;
    private readonly ILogger _logger;
    private readonly SemaphoreSlim _asked = new(0);
    private volatile Dictionary<string, Grant> _byHash;
    private volatile string? _fault;
    private volatile bool _isStopped;
    private TaskCompletionSource? _nextRead;
    private string? _text;

    public Grants(string path, ILogger<Grants> logger)
    {
        (_path, _logger) = (path, logger);
        _byHash = new TokenFile(path).Read().ToDictionary(entry => entry.Sha256, entry => new Grant(entry));
    }

    /// <summary>While the file cannot be read, no token is in force.</summary>
    public bool IsSuspended => _fault is not null;

    /// <summary>An unknown token waits for a new read, so that one just added works at once.</summary>
    public async ValueTask<Grant?> FindAsync(string token)
    {
        var hash = TokenEntry.HashOf(token);
        if (!_byHash.ContainsKey(hash))
        {
            await NextRead().WaitAsync(2 * Interval).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return _byHash.GetValueOrDefault(hash);
    }

    public Task StartAsync(CancellationToken cancellationToken)
    {
        new Thread(Follow) { IsBackground = true, Name = "gos tokens" }.Start();
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken) =>
        Task.FromResult(
            IsSuspended ? HealthCheckResult.Unhealthy("the token file cannot be read") : HealthCheckResult.Healthy());

    public void Dispose() => _isStopped = true;

    private Task NextRead()
    {
        var mine = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        if (Interlocked.CompareExchange(ref _nextRead, mine, null) is { } asked)
        {
            return asked.Task;
        }

        _asked.Release();
        return mine.Task;
    }

    private void Follow()
    {
        while (!_isStopped)
        {
            var waiting = Interlocked.Exchange(ref _nextRead, null);
            var fault = Reload();
            if (fault is not null && !IsSuspended)
            {
                Thread.Sleep(SecondTry);
                fault = Reload();
            }

            if (fault is not null && fault != _fault)
            {
                (_fault, _text) = (fault, null);
                LogUnreadable(_path, fault);
                Enforce([]);
            }

            waiting?.SetResult();
            if (_asked.Wait(Interval))
            {
                Thread.Sleep(LeastInterval);
            }
        }
    }

    /// <summary>Returns what is wrong with the file, if anything.</summary>
    private string? Reload()
    {
        try
        {
            var text = SmallFile.Read(_path);
            if (text != _text)
            {
                var entries = TokenFormat.Parse(text);
                if (Enforce(entries) || IsSuspended)
                {
                    LogChanged(entries.Count, _path);
                }

                (_fault, _text) = (null, text);
            }

            return null;
        }
        catch (IOException error)
        {
            return error.Message;
        }
    }

    /// <summary>Returns whether anything changed. An entry that was edited counts as revoked and added anew.</summary>
    private bool Enforce(List<TokenEntry> entries)
    {
        var before = _byHash;
        _byHash = entries.ToDictionary(
            entry => entry.Sha256,
            entry => before.GetValueOrDefault(entry.Sha256) is { } kept && kept.Entry == entry ? kept : new Grant(entry));
        var ended = before.Values.Except(_byHash.Values).ToList();
        foreach (var grant in ended)
        {
            grant.Dispose();
            if (!IsSuspended)
            {
                LogRevoked(grant.Entry.Name);
            }
        }

        return ended.Count > 0 || before.Count != entries.Count;
    }

    [LoggerMessage(LogLevel.Error, "Refusing every call, because the token file {Path} {Fault}")]
    private partial void LogUnreadable(string path, string fault);

    [LoggerMessage(LogLevel.Information, "Now accepting {Count} tokens from {Path}")]
    private partial void LogChanged(int count, string path);

    [LoggerMessage(LogLevel.Information, "Ended the streams of token {Name}, which was revoked or changed")]
    private partial void LogRevoked(string name);
}
