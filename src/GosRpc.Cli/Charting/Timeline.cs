namespace GosRpc.Cli.Charting;

/// <summary>What a machine is doing.</summary>
internal enum Use
{
    Idle,

    /// <summary>A job that no machine of a higher grade could run.</summary>
    Own,

    /// <summary>A job that a machine of a higher grade could have run.</summary>
    Borrowed,
}

/// <summary>A slice as the chart sees it.</summary>
internal readonly record struct Bar(int Lane, long Start, long End, Use Use, string Label);

/// <summary>
/// How each lane's time is used, in constant memory: work is summed into buckets, which double in length whenever
/// the schedule outgrows them.
/// </summary>
internal sealed class Timeline(int laneCount)
{
    private const int MostBuckets = 4096;

    private Dictionary<long, Work[]> _buckets = [];
    private long _bucketTicks = 1;

    public long Start { get; private set; } = long.MaxValue;

    public long End { get; private set; }

    public void Add(in Bar bar)
    {
        (Start, End) = (Math.Min(Start, bar.Start), Math.Max(End, bar.End));
        while ((End - Start) / _bucketTicks > MostBuckets)
        {
            Coarsen();
        }

        for (var index = bar.Start / _bucketTicks; index * _bucketTicks < bar.End; index++)
        {
            var ticks = Math.Min(bar.End, (index + 1) * _bucketTicks) - Math.Max(bar.Start, index * _bucketTicks);
            Bucket(index)[bar.Lane] += bar.Use == Use.Own ? new Work(ticks, 0) : new Work(0, ticks);
        }
    }

    /// <summary>A lane's work in each of some equal stretches from <see cref="Start"/> to <see cref="End"/>.</summary>
    public Work[] Divide(int lane, int stretches)
    {
        var work = new Work[stretches];
        double Position(long time) => Math.Clamp((double)(time - Start) / (End - Start), 0, 1) * stretches;
        foreach (var (index, bucket) in _buckets)
        {
            var (from, to) = (Position(index * _bucketTicks), Position((index + 1) * _bucketTicks));
            for (var stretch = (int)from; stretch < to; stretch++)
            {
                work[stretch] += bucket[lane] * ((Math.Min(to, stretch + 1) - Math.Max(from, stretch)) / (to - from));
            }
        }

        return work;
    }

    private Work[] Bucket(long index) =>
        _buckets.TryGetValue(index, out var bucket) ? bucket : _buckets[index] = new Work[laneCount];

    private void Coarsen()
    {
        var finer = _buckets;
        (_buckets, _bucketTicks) = ([], _bucketTicks * 2);
        foreach (var (index, bucket) in finer)
        {
            var merged = Bucket(index / 2);
            for (var lane = 0; lane < laneCount; lane++)
            {
                merged[lane] += bucket[lane];
            }
        }
    }
}

/// <summary>Ticks of each kind of <see cref="Use"/>.</summary>
internal readonly record struct Work(double Own, double Borrowed)
{
    public static Work operator +(Work left, Work right) => new(left.Own + right.Own, left.Borrowed + right.Borrowed);

    public static Work operator *(Work work, double share) => new(work.Own * share, work.Borrowed * share);
}
