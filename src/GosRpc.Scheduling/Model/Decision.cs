namespace GosRpc.Scheduling;

/// <summary>The answer to one job: an assignment or a rejection.</summary>
public readonly record struct Decision
{
    private readonly Assignment _assignment;

    internal Decision(in Assignment assignment) => _assignment = assignment;

    internal Decision(Rejection rejection) => Rejection = rejection;

    /// <summary>Why the job was refused, or null if it was placed.</summary>
    public Rejection? Rejection { get; }

    /// <summary>Where and when the job runs.</summary>
    /// <exception cref="InvalidOperationException">The job was rejected.</exception>
    public Assignment Assignment => Rejection is null
        ? _assignment
        : throw new InvalidOperationException($"The job was rejected: {Rejection.Message}");

    /// <summary>The assignment or the rejection, as text.</summary>
    public override string ToString() => Rejection?.ToString() ?? _assignment.ToString();
}
