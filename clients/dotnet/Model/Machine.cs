namespace GosRpc.Client;

/// <summary>Runs one job at a time, as fast as every other machine.</summary>
/// <param name="Name">Unique in its pool; 1 to 253 bytes of UTF-8.</param>
/// <param name="Grade">The lowest job grade that it accepts. Grade 1 machines run everything.</param>
public readonly record struct Machine(string Name, int Grade);
