using GosRpc.Storage.Watching;
using Npgsql;

namespace GosRpc.Storage.Postgres;

/// <summary>Passes other replicas' notifications to this one's streams and watches.</summary>
/// <remarks>They name a scheduler by its uid: installations in other schemas share the channels.</remarks>
internal static class PostgresListener
{
    public const string ChangedChannel = "gos_changed";
    public const string DeletedChannel = "gos_deleted";

    private const string Listen = $"LISTEN {ChangedChannel}; LISTEN {DeletedChannel}";

    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(15);

    public static async Task RunAsync(NpgsqlDataSource source, ChangeSignals signals, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            await ListenAsync(source, signals, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Task.Delay(RetryDelay, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task ListenAsync(NpgsqlDataSource source, ChangeSignals signals, CancellationToken stop)
    {
        await using var connection = await source.OpenConnectionAsync(stop);
        connection.Notification += (_, notification) =>
        {
            Action<string> signal = notification.Channel == DeletedChannel ? signals.Deleted : signals.Changed;
            signal(notification.Payload);
        };
        await connection.ExecuteAsync(Listen);

        // Whatever was sent while nobody listened is lost. Watchers catch up by sequence.
        signals.AllChanged();
        while (true)
        {
            if (!await connection.WaitAsync(LongestSilence, stop))
            {
                // Only a statement tells a quiet database from one that has vanished.
                await connection.ExecuteAsync(Listen);
            }
        }
    }
}
