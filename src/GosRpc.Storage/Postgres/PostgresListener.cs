using System.Globalization;
using GosRpc.Storage.Watching;
using Npgsql;

namespace GosRpc.Storage.Postgres;

/// <summary>Passes other replicas' notifications to this one's streams and watches.</summary>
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
            if (long.TryParse(notification.Payload, CultureInfo.InvariantCulture, out var key))
            {
                Action<long> signal = notification.Channel == DeletedChannel ? signals.Deleted : signals.Changed;
                signal(key);
            }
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
