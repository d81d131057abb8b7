using Grpc.Core;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace GosRpc.Client.Connecting;

/// <summary>What all calls of one client share: the channel, the token, the options and the lifetime.</summary>
internal sealed class Transport : IDisposable
{
    private readonly CancellationTokenSource _disposed = new();
    private readonly IDisposable? _ownedChannel;
    private readonly Metadata? _headers;

    public Transport(ChannelBase channel, bool ownsChannel, string address, GosClientOptions options)
    {
        (Address, Options) = (address, options);
        Invoker = channel.CreateCallInvoker();
        Stub = new V1.SchedulerService.SchedulerServiceClient(Invoker);
        Logger = options.LoggerFactory?.CreateLogger<GosClient>() ?? NullLogger<GosClient>.Instance;
        _ownedChannel = ownsChannel ? channel as IDisposable : null;
        _headers = options.Token is null ? null : new Metadata { { "authorization", $"Bearer {options.Token}" } };
    }

    public string Address { get; }

    public GosClientOptions Options { get; }

    public CallInvoker Invoker { get; }

    public V1.SchedulerService.SchedulerServiceClient Stub { get; }

    public ILogger Logger { get; }

    public TimeProvider Time => Options.TimeProvider;

    public CancellationToken Disposed => _disposed.Token;

    /// <summary>Whether a call has ever succeeded. Until then, the address may be wrong.</summary>
    public bool HasReachedServer { get; set; }

    public CallOptions CallOptions(CancellationToken cancellationToken) =>
        new(_headers, cancellationToken: cancellationToken);

    /// <summary>Makes a unary call that is safe to repeat.</summary>
    public Task<T> CallAsync<T>(Func<CallOptions, AsyncUnaryCall<T>> start, CancellationToken cancellationToken) =>
        new Retry(this).RunAsync(attempt => start(CallOptions(attempt)).ResponseAsync, cancellationToken);

    /// <summary>Throws if the caller has asked for the end, which explains any failure that follows.</summary>
    public void ThrowIfStopped(CancellationToken cancellationToken)
    {
        ObjectDisposedException.ThrowIf(_disposed.IsCancellationRequested, typeof(GosClient));
        cancellationToken.ThrowIfCancellationRequested();
    }

    public void Dispose()
    {
        _disposed.Cancel();
        _ownedChannel?.Dispose();
    }
}
