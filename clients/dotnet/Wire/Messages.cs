namespace GosRpc.Client.Wire;

/// <summary>Converts between the SDK's types and the generated messages.</summary>
internal static class Messages
{
    public static V1.SchedulerSpec Spec(IEnumerable<Machine> machines, Policy policy) => new()
    {
        Machines = { machines.Select(machine => new V1.Machine { Name = machine.Name ?? "", Grade = machine.Grade }) },
        Policy = (V1.Policy)policy,
    };

    public static SchedulerState ToModel(this V1.SchedulerState state) => new()
    {
        Name = state.Name,
        Uid = state.Uid,
        Policy = (Policy)state.Policy,
        Machines = [.. state.Machines.Select(ToModel)],
        Sequence = state.Sequence,
        Makespan = state.Makespan,
        LowerBound = state.LowerBound,
        CompetitiveRatio = state.CompetitiveRatio,
    };

    public static MachineState ToModel(this V1.MachineState state) =>
        new(new Machine(state.Machine.Name, state.Machine.Grade), state.Load, state.ReadyAt, state.Paused);

    public static Rejection ToModel(this V1.Rejection rejection) =>
        new((RejectionReason)rejection.Reason, rejection.Message);

    public static PlacedJob ToModel(this V1.PlacedJob placed)
    {
        var (job, assignment) = (placed.Job, placed.Assignment);
        return new PlacedJob(
            new Job(job.Duration, job.Grade, job.Arrival, job.Id),
            new Assignment(
                job.Id,
                assignment.Sequence,
                [.. assignment.Slices.Select(slice => new Slice(slice.Machine, slice.Start, slice.End, slice.Load))],
                assignment.Makespan,
                assignment.LowerBound));
    }
}
