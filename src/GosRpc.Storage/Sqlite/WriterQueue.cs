namespace GosRpc.Storage.Sqlite;

/// <summary>Hands one thread all that is waiting at once. It sleeps, and never spins, while there is nothing.</summary>
internal sealed class WriterQueue<T>
{
    private readonly object _gate = new();
    private List<T> _waiting = [];
    private bool _isClosed;

    public bool TryAdd(T item)
    {
        lock (_gate)
        {
            if (!_isClosed)
            {
                _waiting.Add(item);
                Monitor.Pulse(_gate);
            }

            return !_isClosed;
        }
    }

    /// <summary>Empty only once the queue is closed and drained.</summary>
    public List<T> TakeAll()
    {
        lock (_gate)
        {
            while (_waiting.Count == 0 && !_isClosed)
            {
                Monitor.Wait(_gate);
            }

            (var taken, _waiting) = (_waiting, []);
            return taken;
        }
    }

    public void Close()
    {
        lock (_gate)
        {
            _isClosed = true;
            Monitor.Pulse(_gate);
        }
    }
}
