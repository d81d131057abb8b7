namespace GosRpc.Client;

/// <summary>A job of a shared scheduler with its assignment.</summary>
/// <param name="Job">As it was submitted.</param>
/// <param name="Assignment">Where and when it runs.</param>
public sealed record PlacedJob(Job Job, Assignment Assignment);
