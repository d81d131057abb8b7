using System.Text;

namespace GosRpc.Benchmarks.Clients;

/// <summary>What teams build instead. It knows no grades, keeps no history and recognises no repeated job.</summary>
internal sealed class RedisScheduler : IDisposable
{
    private const string Script =
        """
        local least = redis.call('ZRANGE', KEYS[1], 0, 0)[1]
        return {least, redis.call('ZINCRBY', KEYS[1], ARGV[1], least)}
        """;

    // The array's length, and a length and a value for each of its two strings.
    private const int LinesPerAnswer = 5;

    private readonly BareSocket _socket;
    private readonly byte[] _oneJob;
    private readonly byte[] _pipeline;

    public RedisScheduler(string address)
    {
        _socket = new BareSocket(address);
        _socket.Exchange(Command(["ZADD", "pool", .. Workload.Machines().SelectMany(m => new[] { "0", m.Name })]), 1);
        var hash = Encoding.ASCII.GetString(_socket.Exchange(Command("SCRIPT", "LOAD", Script), 2)).Split("\r\n")[1];
        _oneJob = Place(0);
        _pipeline = [.. Enumerable.Range(0, Workload.JobsPerRequest).SelectMany(Place)];

        byte[] Place(int job) => Command("EVALSHA", hash, "1", "pool", $"{Workload.Job(job).Duration}");
    }

    public Task RoundTripAsync()
    {
        _socket.Exchange(_oneJob, LinesPerAnswer);
        return Task.CompletedTask;
    }

    public Task<long> PipelineAsync(Func<bool> isRunning)
    {
        long answered = 0;
        while (isRunning())
        {
            answered += _socket.Exchange(_pipeline, Workload.JobsPerRequest * LinesPerAnswer).Count((byte)'*');
        }

        return Task.FromResult(answered);
    }

    public void Dispose() => _socket.Dispose();

    private static byte[] Command(params string[] words) =>
        Encoding.ASCII.GetBytes(
            $"*{words.Length}\r\n{string.Concat(words.Select(word => $"${word.Length}\r\n{word}\r\n"))}");
}
