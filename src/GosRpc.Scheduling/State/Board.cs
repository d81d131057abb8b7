namespace GosRpc.Scheduling.State;

/// <summary>
/// The schedule so far, as a policy sees it. Keeps the facts and the figures derived from them in step.
/// </summary>
internal sealed class Board
{
    public const int NoMachine = -1;

    private readonly ReadyTree[] _trees;

    public Board(Pool pool, Facts facts)
    {
        (Pool, Facts) = (pool, facts);
        _trees = [.. pool.Tiers.Select(tier => new ReadyTree(tier.Machines, m => facts.Machines[m].AvailableAt))];
        Borrowed = new long[pool.Tiers.Length];

        // Whatever sits on the lowest tiers and is not at home there is borrowed.
        long placed = 0;
        for (var tier = 0; tier < Borrowed.Length; tier++)
        {
            placed += pool.Tiers[tier].Machines.Sum(machine => facts.Machines[machine].Load);
            TotalWork += facts.HomeWork[tier];
            Borrowed[tier] = placed - TotalWork;
        }

        RaiseLowerBound();
        Makespan = LatestReadyAt();
    }

    public Pool Pool { get; }

    public Facts Facts { get; }

    /// <summary>F: by tier, the work on it and on lower tiers whose home is above it.</summary>
    public long[] Borrowed { get; }

    public long TotalWork { get; private set; }

    public long Makespan { get; private set; }

    public long LowerBound { get; private set; }

    /// <summary>
    /// The machine of tiers lowest to home where the job starts first. Equal starts go to the higher tier.
    /// </summary>
    public int EarliestMachine(int lowest, int home, long arrival)
    {
        var (earliestStart, earliest) = (ReadyTree.Never, NoMachine);
        for (var tier = home; tier >= lowest; tier--)
        {
            var (readyAt, machine) = _trees[tier].Winner;
            var start = Math.Max(arrival, readyAt);
            if (start < earliestStart)
            {
                (earliestStart, earliest) = (start, machine);
            }
        }

        return earliest;
    }

    /// <summary>Counts a job into the totals, before a policy chooses its machine.</summary>
    public void Admit(in Job job, int home)
    {
        Facts.Sequence++;
        Facts.HomeWork[home] += job.Duration;
        Facts.LatestTime = Math.Max(Facts.LatestTime, job.Arrival);
        Facts.LatestOwnEnd = Math.Max(Facts.LatestOwnEnd, job.Arrival + job.Duration);
        TotalWork += job.Duration;
        RaiseLowerBound();
    }

    /// <summary>Puts an admitted job, or a part of it, after the machine's other jobs.</summary>
    public Slice Occupy(int machine, long duration, long arrival, int home)
    {
        ref var facts = ref Facts.Machines[machine];
        var start = Math.Max(arrival, facts.ReadyAt);
        facts.ReadyAt = start + duration;
        facts.Load += duration;
        facts.LastOwnEnd = arrival + duration;

        var seat = Pool.Seats[machine];
        _trees[seat.Tier].Set(seat.Position, facts.ReadyAt);
        for (var tier = seat.Tier; tier < home; tier++)
        {
            Borrowed[tier] += duration;
        }

        Makespan = Math.Max(Makespan, facts.ReadyAt);
        return new Slice(machine, start, facts.ReadyAt, facts.Load);
    }

    public void Report(int machine, long load, long time)
    {
        ref var facts = ref Facts.Machines[machine];
        var wasLast = facts.ReadyAt == Makespan;
        var unfinished = facts.Load - load;
        facts.ReadyAt = unfinished > 0 ? Math.Max(time + unfinished, facts.LastOwnEnd) : time;
        facts.LastReport = (load, time);
        Facts.LatestTime = Math.Max(Facts.LatestTime, time);
        Makespan = wasLast ? LatestReadyAt() : Math.Max(Makespan, facts.ReadyAt);
        Reseat(machine);
    }

    public void SetPaused(int machine, bool paused)
    {
        Facts.Machines[machine].IsPaused = paused;
        Reseat(machine);
    }

    private void Reseat(int machine)
    {
        var seat = Pool.Seats[machine];
        _trees[seat.Tier].Set(seat.Position, Facts.Machines[machine].AvailableAt);
    }

    private long LatestReadyAt()
    {
        long latest = 0;
        foreach (ref readonly var machine in Facts.Machines.AsSpan())
        {
            latest = Math.Max(latest, machine.ReadyAt);
        }

        return latest;
    }

    // Lemma 1 for any pool: the work at home on the lowest tiers can run nowhere else.
    private void RaiseLowerBound()
    {
        var bound = Facts.LatestOwnEnd;
        long confined = 0;
        for (var tier = 0; tier < Pool.Tiers.Length; tier++)
        {
            confined += Facts.HomeWork[tier];
            var machines = Pool.Tiers[tier].MachinesUpToHere;
            bound = Math.Max(bound, (confined + machines - 1) / machines);
        }

        LowerBound = bound;
    }
}
