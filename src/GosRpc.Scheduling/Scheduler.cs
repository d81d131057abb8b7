using GosRpc.Scheduling.Checkpoints;
using GosRpc.Scheduling.Policies;
using GosRpc.Scheduling.State;

namespace GosRpc.Scheduling;

/// <summary>
/// Places each job as it comes and never moves it. The same calls always give the same answers, on any platform
/// and in any release. Not thread-safe.
/// </summary>
public sealed class Scheduler
{
    /// <summary>No duration, time or load is above this, 2^53 - 1, so each is exact in every language.</summary>
    public const long MaxTicks = (1L << 53) - 1;

    /// <summary>Creates a scheduler with nothing placed.</summary>
    /// <param name="machines">1 to 4,096 machines, of at most 64 different grades.</param>
    /// <param name="policy">The rule that picks a job's machine.</param>
    /// <exception cref="ArgumentException">A machine is invalid, or the policy does not fit the pool.</exception>
    public Scheduler(IEnumerable<Machine> machines, Policy policy = Policy.Balanced)
        : this(new Pool(machines, policy))
    {
    }

    internal Scheduler(Pool pool)
        : this(new Board(pool, new Facts(pool)))
    {
    }

    internal Scheduler(Board board) => Board = board;

    /// <summary>The pool, in the order given. Slices and updates refer to a machine by its index here.</summary>
    public IReadOnlyList<Machine> Machines => Pool.Machines;

    /// <summary>The rule that picks a job's machine.</summary>
    public Policy Policy => Pool.Policy;

    /// <summary>The number of assignments made.</summary>
    public long Sequence => Board.Facts.Sequence;

    /// <summary>When the last machine is expected to finish.</summary>
    public long Makespan => Board.Makespan;

    /// <summary>No schedule of the jobs so far, with their durations as submitted, finishes earlier.</summary>
    public long LowerBound => Board.LowerBound;

    /// <summary>
    /// The promise: makespan &lt;= latest arrival + ratio * lower bound. Zero where the policy makes none, and
    /// after any machine update.
    /// </summary>
    public double CompetitiveRatio => Board.Facts.WasUpdated ? 0 : Pool.Rule.CompetitiveRatio(Pool);

    internal Board Board { get; }

    internal Pool Pool => Board.Pool;

    /// <summary>Continues from what <see cref="Save"/> returned, in this release or an earlier one.</summary>
    /// <exception cref="InvalidDataException">The checkpoint is damaged, inconsistent or too new.</exception>
    public static Scheduler Restore(ReadOnlySpan<byte> checkpoint) => new(Checkpoint.Read(checkpoint));

    /// <summary>The whole state, with a format version and a checksum. Its size depends on the pool alone.</summary>
    public byte[] Save() => Checkpoint.Write(Board);

    /// <summary>Places a job in O(tiers + log machines), allocating nothing. A rejected job changes nothing.</summary>
    public Decision Place(Job job)
    {
        var home = Pool.HomeTier(job.Grade);
        if (Refuse(job, home) is { } rejection)
        {
            return new Decision(rejection);
        }

        Board.Admit(job, home);
        var (machine, restMachine, rest) = Pool.Rule.Choose(Board, job, home);
        var slice = Board.Occupy(machine, job.Duration - rest, job.Arrival, home);
        Slice? second = rest > 0 ? Board.Occupy(restMachine, rest, job.Arrival, home) : null;
        return new Decision(new Assignment(Sequence, slice, second, Makespan, LowerBound));
    }

    /// <summary>
    /// Says when a machine really got through its work, which corrects later placements. A report whose
    /// (load, time) is not greater than the last one's changes nothing.
    /// </summary>
    /// <param name="machine">An index into <see cref="Machines"/>.</param>
    /// <param name="load"><see cref="Slice.Load"/> of the last slice that it finished; zero for none.</param>
    /// <param name="time">When it was free to start the next one.</param>
    /// <returns>Null, or why the report was refused.</returns>
    public Rejection? ReportProgress(int machine, long load, long time)
    {
        var placed = StateOf(machine).Load;
        if ((RefuseUpdates() ?? Check("load", load, 0, placed) ?? Check("time", time, 0, MaxTicks)) is { } rejection)
        {
            return rejection;
        }

        if ((load, time).CompareTo(Board.Facts.Machines[machine].LastReport) > 0)
        {
            if (CheckOverflow(0, time) is { } overflow)
            {
                return overflow;
            }

            Board.Report(machine, load, time);
        }

        Board.Facts.WasUpdated = true;
        return null;
    }

    /// <summary>Pauses or resumes a machine. A paused machine keeps its jobs and gets no new ones.</summary>
    /// <param name="machine">An index into <see cref="Machines"/>.</param>
    /// <param name="paused">False resumes it.</param>
    /// <returns>Null, or why the update was refused.</returns>
    public Rejection? SetPaused(int machine, bool paused)
    {
        RequireMachine(machine);
        if (RefuseUpdates() is { } rejection)
        {
            return rejection;
        }

        Board.SetPaused(machine, paused);
        Board.Facts.WasUpdated = true;
        return null;
    }

    /// <summary>The index in <see cref="Machines"/> of the machine with this name, or -1.</summary>
    public int IndexOf(string name) => Pool.IndexOf(name);

    /// <summary>The machine at this index of <see cref="Machines"/>, as it stands now.</summary>
    public MachineState StateOf(int machine)
    {
        RequireMachine(machine);
        var facts = Board.Facts.Machines[machine];
        return new MachineState(Pool.Machines[machine], facts.Load, facts.ReadyAt, facts.IsPaused);
    }

    private static Rejection? Check(string field, long value, long least, long most) =>
        value >= least && value <= most ? null : Rejections.OutOfRange(field, value, least, most);

    private Rejection? Refuse(in Job job, int home) =>
        Check("duration", job.Duration, 1, MaxTicks)
        ?? Check("grade", job.Grade, 1, int.MaxValue)
        ?? Check("arrival", job.Arrival, 0, MaxTicks)
        ?? (job.Arrival > 0 && Pool.Rule is TwoMachineRule ? Rejections.NoArrivals(Pool.Rule.Name, job.Arrival) : null)
        ?? (home < 0 ? Rejections.NoMachineOfGrade(job.Grade, Pool.Tiers[0].Grade) : null)
        ?? (Board.Facts.WasUpdated && Board.EarliestMachine(0, home, 0) == Board.NoMachine
            ? Rejections.AllPaused(job.Grade)
            : null)
        ?? CheckOverflow(job.Duration, job.Arrival);

    private Rejection? RefuseUpdates() => Pool.Rule is TwoMachineRule ? Rejections.NoUpdates(Pool.Rule.Name) : null;

    // No machine is ever ready later than this sum, so one check keeps every figure in range.
    private Rejection? CheckOverflow(long moreWork, long time)
    {
        var (totalWork, latestTime) = (Board.TotalWork + moreWork, Math.Max(Board.Facts.LatestTime, time));
        return totalWork + latestTime <= MaxTicks ? null : Rejections.Overflow(totalWork, latestTime);
    }

    private void RequireMachine(int machine)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(machine);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(machine, Pool.Machines.Length);
    }
}
