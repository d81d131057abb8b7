using Grpc.Net.Client;

namespace GosRpc.Server.Tests.Support;

/// <summary>The generated client with its default settings, on one connection.</summary>
internal sealed class StockClient : SchedulerService.SchedulerServiceClient, IDisposable
{
    public StockClient(string address)
        : this(
            GrpcChannel.ForAddress(address, new() { HttpHandler = new SocketsHttpHandler(), DisposeHttpClient = true }))
    {
    }

    private StockClient(GrpcChannel channel)
        : base(channel) => Channel = channel;

    public GrpcChannel Channel { get; }

    /// <summary>Opens a scheduler of the spec, by default the paper's pool. A shared one is created first.</summary>
    public async Task<ScheduleCall> OpenAsync(bool shared = false, SchedulerSpec? spec = null, string name = "pool")
    {
        if (shared)
        {
            await CreateAsync(name, spec);
        }

        var call = Start();
        await call.AskAsync(new() { Open = shared ? new() { Name = name } : new() { Spec = spec ?? Requests.Spec() } });
        return call;
    }

    public ScheduleCall Start() => new(Schedule());

    public async Task<SchedulerState> CreateAsync(string name = "pool", SchedulerSpec? spec = null) =>
        (await CreateSchedulerAsync(new() { Name = name, Spec = spec ?? Requests.Spec() })).State;

    /// <summary>Calls a method with any bytes as its requests, and returns its status.</summary>
    public async Task<Status> SendBytesAsync(string method, Metadata? headers, params byte[][] requests)
    {
        var bytes = Marshallers.Create(message => message, message => message);
        using var call = Channel.CreateCallInvoker().AsyncDuplexStreamingCall(
            new Method<byte[], byte[]>(MethodType.DuplexStreaming, "gos.v1.SchedulerService", method, bytes, bytes),
            null,
            new CallOptions(headers));
        var ending = call.ResponseStream.EndAsync();
        await Record.ExceptionAsync(async () =>
        {
            foreach (var request in requests)
            {
                await call.RequestStream.WriteAsync(request);
            }

            await call.RequestStream.CompleteAsync();
        });
        return await ending;
    }

    public void Dispose() => Channel.Dispose();
}

internal sealed class ScheduleCall(AsyncDuplexStreamingCall<ScheduleRequest, ScheduleResponse> call) : IDisposable
{
    public Task SendAsync(ScheduleRequest request) => call.RequestStream.WriteAsync(request);

    public Task<ScheduleResponse> ReadAsync() => call.ResponseStream.NextAsync();

    public Task HalfCloseAsync() => call.RequestStream.CompleteAsync();

    public Task<Status> EndAsync() => call.ResponseStream.EndAsync();

    public async Task<ScheduleResponse> AskAsync(ScheduleRequest request)
    {
        await SendAsync(request);
        return await ReadAsync();
    }

    public async Task<IList<Decision>> PlaceAsync(params IEnumerable<Job> jobs) =>
        (await AskAsync(Requests.Submit(jobs))).Decisions.Decisions_;

    public void Dispose() => call.Dispose();
}

internal static class Responses
{
    public static async Task<T> NextAsync<T>(this IAsyncStreamReader<T> responses)
    {
        Assert.True(await responses.MoveNext(default).WaitAsync(ChildProcess.Patience), "The stream has ended.");
        return responses.Current;
    }

    /// <summary>Reads to the end, and returns the status.</summary>
    public static async Task<Status> EndAsync<T>(this IAsyncStreamReader<T> responses)
    {
        try
        {
            while (await responses.MoveNext(default).WaitAsync(ChildProcess.Patience))
            {
            }

            return Status.DefaultSuccess;
        }
        catch (RpcException error)
        {
            return error.Status;
        }
    }

    public static async Task<Status> FailureAsync<T>(this AsyncUnaryCall<T> call) =>
        (await Assert.ThrowsAsync<RpcException>(() => call.ResponseAsync)).Status;

    public static void Is(this Status status, StatusCode code, string words) =>
        Assert.True(
            status.StatusCode == code && status.Detail.Contains(words), $"{status} is not {code}: {words}");
}
