using System.Text;
using GosRpc.Scheduling;
using GosRpc.Scheduling.State;
using GosRpc.Server.Calls;
using GosRpc.Storage;

namespace GosRpc.Server.Wire;

/// <summary>Converts between the model and the generated messages.</summary>
internal static class Messages
{
    public static Pool ToPool(V1.SchedulerSpec? spec)
    {
        if (spec is null || !Enum.IsDefined(spec.Policy))
        {
            throw Faults.Invalid(spec is null ? "spec is missing" : $"spec.policy {(int)spec.Policy} is unknown");
        }

        try
        {
            // The contract numbers the same policies from 1, and its 0 means the first.
            var policy = (Policy)Math.Max(0, (int)spec.Policy - 1);
            return new Pool(spec.Machines.Select(machine => new Machine(machine.Name, machine.Grade)), policy);
        }
        catch (ArgumentException error)
        {
            throw Faults.Invalid($"spec.{error.Message}");
        }
    }

    public static V1.SchedulerState StateOf(Scheduler scheduler, SharedScheduler? shared)
    {
        var state = From(new SchedulerSummary(
            shared?.Name ?? "", shared?.Uid ?? "", scheduler.Policy,
            scheduler.Sequence, scheduler.Makespan, scheduler.LowerBound, scheduler.CompetitiveRatio));
        state.Machines.Add(
            Enumerable.Range(0, scheduler.Machines.Count).Select(index => From(scheduler.StateOf(index))));
        return state;
    }

    public static V1.SchedulerState From(SchedulerSummary summary) => new()
    {
        Name = summary.Name,
        Uid = summary.Uid,
        Policy = (V1.Policy)(summary.Policy + 1),
        Sequence = summary.Sequence,
        Makespan = summary.Makespan,
        LowerBound = summary.LowerBound,
        CompetitiveRatio = summary.CompetitiveRatio,
    };

    public static V1.MachineState From(MachineState state) => new()
    {
        Machine = new V1.Machine { Name = state.Machine.Name, Grade = state.Machine.Grade },
        Load = state.Load,
        ReadyAt = state.ReadyAt,
        Paused = state.IsPaused,
    };

    public static V1.Rejection From(Rejection rejection) =>
        new() { Reason = (V1.Rejection.Types.Reason)rejection.Reason, Message = rejection.Message };

    public static V1.PlacedJob From(PlacedJob placed, Pool pool)
    {
        var (id, job, assignment) = placed;
        Slice[] slices = assignment.SecondSlice is { } second ? [assignment.Slice, second] : [assignment.Slice];
        return new V1.PlacedJob
        {
            Job = new V1.Job
            {
                Id = Encoding.UTF8.GetString(id.Span),
                Duration = job.Duration,
                Grade = job.Grade,
                Arrival = job.Arrival,
            },
            Assignment = new V1.Assignment
            {
                Sequence = assignment.Sequence,
                Slices = { slices.Select(slice => From(slice, pool)) },
                Makespan = assignment.Makespan,
                LowerBound = assignment.LowerBound,
            },
        };
    }

    private static V1.Slice From(Slice slice, Pool pool) =>
        new() { Machine = pool.Machines[slice.Machine].Name, Start = slice.Start, End = slice.End, Load = slice.Load };
}
