namespace GosRpc.Storage.Watching;

/// <summary>
/// Tells this server's streams and watches that a scheduler changed. Holds only those being followed.
/// </summary>
internal sealed class ChangeSignals
{
    private readonly Dictionary<long, (SchedulerSignal Signal, int Followers)> _byKey = [];

    public Subscription Subscribe(long key)
    {
        lock (_byKey)
        {
            var (signal, followers) = _byKey.GetValueOrDefault(key, (new SchedulerSignal(), 0));
            _byKey[key] = (signal, followers + 1);
            return new Subscription(this, key, signal);
        }
    }

    public void Changed(long key) => Find(key)?.Pulse();

    public void Deleted(long key) => Find(key)?.MarkDeleted();

    /// <summary>For when notifications may have been missed.</summary>
    public void AllChanged()
    {
        lock (_byKey)
        {
            foreach (var (signal, _) in _byKey.Values)
            {
                signal.Pulse();
            }
        }
    }

    private SchedulerSignal? Find(long key)
    {
        lock (_byKey)
        {
            return _byKey.GetValueOrDefault(key).Signal;
        }
    }

    private void Unsubscribe(long key)
    {
        lock (_byKey)
        {
            if (_byKey.Remove(key, out var entry) && entry.Followers > 1)
            {
                _byKey[key] = (entry.Signal, entry.Followers - 1);
            }
        }
    }

    internal sealed class Subscription(ChangeSignals owner, long key, SchedulerSignal signal) : IDisposable
    {
        public SchedulerSignal Signal { get; } = signal;

        public void Dispose() => owner.Unsubscribe(key);
    }
}
