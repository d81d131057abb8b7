using System.Diagnostics.CodeAnalysis;

namespace GosRpc.Client;

/// <summary>The answer to one job: an assignment or a rejection.</summary>
public readonly record struct Decision
{
    /// <summary>The decision to place a job.</summary>
    public Decision(Assignment assignment) => (JobId, Assignment) = (assignment.JobId, assignment);

    /// <summary>The decision to refuse a job.</summary>
    public Decision(string jobId, Rejection rejection) => (JobId, Rejection) = (jobId, rejection);

    /// <summary>The job's id, which the SDK may have made. Empty if it has none.</summary>
    public string JobId { get; }

    /// <summary>Where and when the job runs, or null if it was refused.</summary>
    public Assignment? Assignment { get; }

    /// <summary>Why the job was refused, or null if it was placed.</summary>
    public Rejection? Rejection { get; }

    /// <summary>Whether the job has an <see cref="Assignment"/>, and so no <see cref="Rejection"/>.</summary>
    [MemberNotNullWhen(true, nameof(Assignment))]
    [MemberNotNullWhen(false, nameof(Rejection))]
    public bool IsAssigned => Assignment is not null;
}
