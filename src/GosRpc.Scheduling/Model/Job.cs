namespace GosRpc.Scheduling;

/// <summary>A piece of work to place. Times are whole ticks, in a unit that the caller chooses.</summary>
/// <param name="Duration">At least 1.</param>
/// <param name="Grade">The highest machine grade that it may use; at least 1.</param>
/// <param name="Arrival">The job starts no earlier. Zero means that it is available from the start.</param>
public readonly record struct Job(long Duration, int Grade, long Arrival = 0);
