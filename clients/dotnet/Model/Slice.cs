namespace GosRpc.Client;

/// <summary>The interval [start, end) that a job holds on one machine.</summary>
/// <param name="Machine">The machine's name.</param>
/// <param name="Start">The first tick.</param>
/// <param name="End">The tick after the last.</param>
/// <param name="Load">All work placed on the machine so far, this slice included.</param>
public readonly record struct Slice(string Machine, long Start, long End, long Load);
