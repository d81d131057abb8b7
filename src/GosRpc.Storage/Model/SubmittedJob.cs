using GosRpc.Scheduling;

namespace GosRpc.Storage;

/// <summary>A job with its id, which stays in UTF-8 from the wire to the disk and back.</summary>
internal readonly record struct SubmittedJob(ReadOnlyMemory<byte> Id, Job Job)
{
    public const int MaxIdBytes = 256;

    public bool HasStorableId => Id.Length is >= 1 and <= MaxIdBytes;
}

/// <summary>One entry of a shared scheduler's history.</summary>
internal readonly record struct PlacedJob(ReadOnlyMemory<byte> Id, Job Job, Assignment Assignment);
