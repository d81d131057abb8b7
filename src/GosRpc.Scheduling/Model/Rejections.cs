using static System.FormattableString;

namespace GosRpc.Scheduling;

/// <summary>The wording of rejections, kept off the path of a job that is placed.</summary>
internal static class Rejections
{
    public static Rejection OutOfRange(string field, long value, long least, long most) =>
        new(RejectionReason.Invalid, Invariant($"{field} is {value}; it must be from {least} to {most}"));

    public static Rejection NoMachineOfGrade(int grade, int lowestGrade) => new(
        RejectionReason.NoEligibleMachine,
        $"grade is {grade}, so the job needs a machine of grade {grade} or lower; the lowest is {lowestGrade}");

    public static Rejection AllPaused(int grade) =>
        new(RejectionReason.NoEligibleMachine, $"every machine that may run a job of grade {grade} is paused");

    public static Rejection Overflow(long totalWork, long latestTime) => new(
        RejectionReason.Overflow,
        $"total work {totalWork} plus the latest time {latestTime} would pass {Scheduler.MaxTicks}; use longer ticks");

    public static Rejection NoArrivals(string policy, long arrival) =>
        new(RejectionReason.Unsupported, $"arrival is {arrival}; policy {policy} takes no arrivals, so it must be 0");

    public static Rejection NoUpdates(string policy) =>
        new(RejectionReason.Unsupported, $"policy {policy} takes no machine updates");
}
