using GosRpc.Scheduling;
using GosRpc.Scheduling.Checkpoints;

namespace GosRpc.Storage.Records;

/// <summary>
/// Consecutive assignments in one row, which costs the database far less than a row each. Ids and times are
/// written as differences from their neighbours. Users keep these bytes, so a new layout needs a new version.
/// </summary>
internal readonly record struct HistoryChunk(long LastSequence, byte[] Bytes)
{
    /// <summary>Answering one repeated job decodes its whole chunk, which keeps this small.</summary>
    public const int MaxJobs = 256;

    private static ReadOnlySpan<byte> Tag => "GOH\x01"u8;

    public static HistoryChunk Of(ReadOnlyMemory<PlacedJob> jobs) =>
        new(jobs.Span[^1].Assignment.Sequence, Envelope.Seal(Tag, writer => Write(writer, jobs.Span)));

    public static PlacedJob[] Read(byte[] bytes) => Envelope.Open("the stored history", Tag, bytes, Read);

    private static void Write(BinaryWriter writer, ReadOnlySpan<PlacedJob> jobs)
    {
        writer.WriteNumber(jobs[0].Assignment.Sequence);
        writer.WriteNumber(jobs.Length);
        PlacedJob previous = default;
        foreach (ref readonly var placed in jobs)
        {
            var (job, assignment) = (placed.Job, placed.Assignment);
            var common = placed.Id.Span.CommonPrefixLength(previous.Id.Span);
            writer.WriteNumber(common);
            writer.WriteNumber(placed.Id.Length - common);
            writer.Write(placed.Id.Span[common..]);
            writer.WriteNumber(job.Duration);
            writer.WriteNumber(job.Grade);
            WriteDifference(writer, job.Arrival - previous.Job.Arrival);
            WriteDifference(writer, assignment.Makespan - previous.Assignment.Makespan);
            WriteDifference(writer, assignment.LowerBound - previous.Assignment.LowerBound);
            writer.WriteNumber(assignment.SecondSlice is { } rest ? rest.End - rest.Start : 0);
            WriteSlice(writer, assignment.Slice, assignment.Makespan);
            if (assignment.SecondSlice is { } second)
            {
                WriteSlice(writer, second, assignment.Makespan);
            }

            previous = placed;
        }
    }

    private static PlacedJob[] Read(BinaryReader reader)
    {
        var sequence = reader.ReadNumber();
        var jobs = new PlacedJob[reader.ReadNumber(MaxJobs)];
        PlacedJob previous = default;
        foreach (ref var placed in jobs.AsSpan())
        {
            var common = (int)reader.ReadNumber(previous.Id.Length);
            var id = new byte[common + reader.ReadNumber(SubmittedJob.MaxIdBytes)];
            previous.Id[..common].CopyTo(id);
            reader.ReadExactly(id.AsSpan(common));
            var (duration, grade) = (reader.ReadNumber(), (int)reader.ReadNumber(int.MaxValue));
            var job = new Job(duration, grade, previous.Job.Arrival + ReadDifference(reader));
            var makespan = previous.Assignment.Makespan + ReadDifference(reader);
            var lowerBound = previous.Assignment.LowerBound + ReadDifference(reader);
            var rest = reader.ReadNumber();
            var slice = ReadSlice(reader, job.Duration - rest, makespan);
            Slice? second = rest > 0 ? ReadSlice(reader, rest, makespan) : null;
            previous = placed = new PlacedJob(id, job, new Assignment(sequence++, slice, second, makespan, lowerBound));
        }

        return jobs;
    }

    private static void WriteSlice(BinaryWriter writer, Slice slice, long makespan)
    {
        writer.WriteNumber(slice.Machine);
        WriteDifference(writer, slice.End - makespan);
        WriteDifference(writer, slice.Load - slice.End);
    }

    private static Slice ReadSlice(BinaryReader reader, long length, long makespan)
    {
        var machine = (int)reader.ReadNumber(int.MaxValue);
        var end = makespan + ReadDifference(reader);
        return new Slice(machine, end - length, end, end + ReadDifference(reader));
    }

    // Zigzag: the sign goes in the lowest bit, so that a small difference of either sign is one byte.
    private static void WriteDifference(BinaryWriter writer, long difference) =>
        writer.WriteNumber((difference << 1) ^ (difference >> 63));

    private static long ReadDifference(BinaryReader reader)
    {
        var zigzag = reader.ReadNumber(long.MaxValue);
        return (zigzag >> 1) ^ -(zigzag & 1);
    }
}
