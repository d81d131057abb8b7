namespace GosRpc.Client;

/// <summary>One machine at one moment.</summary>
/// <param name="Machine">Its name and grade.</param>
/// <param name="Load">All work placed on it.</param>
/// <param name="ReadyAt">When it is expected to be free.</param>
/// <param name="IsPaused">Whether new jobs pass it over.</param>
public sealed record MachineState(Machine Machine, long Load, long ReadyAt, bool IsPaused);
