using System.Collections.Immutable;
using System.Text;
using static GosRpc.Client.Wire.WireReader;

namespace GosRpc.Client.Wire;

/// <summary>
/// Reads decisions straight into the SDK's types. The generated parser would first make seven objects for each, among
/// them a fresh copy of the job's id and of the machine's name.
/// </summary>
internal sealed class DecisionDecoder(IEnumerable<string> machines)
{
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _names =
        new HashSet<string>(machines).GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>One length-delimited field of a message, or nothing if it is absent.</summary>
    public static ReadOnlySpan<byte> Field(ReadOnlySpan<byte> message, int number)
    {
        var reader = new WireReader(message);
        return TryReadNext(ref reader, number, out var field) ? field : [];
    }

    /// <summary>Moves to the next length-delimited field of this number.</summary>
    public static bool TryReadNext(scoped ref WireReader reader, int number, out ReadOnlySpan<byte> field)
    {
        while (reader.TryReadTag(out var tag))
        {
            if (tag == ((number << 3) | Delimited))
            {
                field = reader.ReadDelimited();
                return true;
            }

            reader.Skip(tag);
        }

        field = [];
        return false;
    }

    public Decision ReadDecision(ReadOnlySpan<byte> message, string jobId)
    {
        var reader = new WireReader(message);
        while (reader.TryReadTag(out var tag))
        {
            switch (tag)
            {
                case (V1.Decision.AssignmentFieldNumber << 3) | Delimited:
                    return new Decision(ReadAssignment(reader.ReadDelimited(), jobId));
                case (V1.Decision.RejectionFieldNumber << 3) | Delimited:
                    return new Decision(jobId, V1.Rejection.Parser.ParseFrom(reader.ReadDelimited()).ToModel());
                default:
                    reader.Skip(tag);
                    break;
            }
        }

        throw new InvalidDataException("A decision has no outcome.");
    }

    private Assignment ReadAssignment(ReadOnlySpan<byte> message, string jobId)
    {
        long sequence = 0, makespan = 0, lowerBound = 0;
        ImmutableArray<Slice> slices = [];
        var reader = new WireReader(message);
        while (reader.TryReadTag(out var tag))
        {
            switch (tag)
            {
                case (V1.Assignment.SequenceFieldNumber << 3) | Varint:
                    sequence = reader.ReadVarint();
                    break;
                case (V1.Assignment.SlicesFieldNumber << 3) | Delimited:
                    slices = slices.Add(ReadSlice(reader.ReadDelimited()));
                    break;
                case (V1.Assignment.MakespanFieldNumber << 3) | Varint:
                    makespan = reader.ReadVarint();
                    break;
                case (V1.Assignment.LowerBoundFieldNumber << 3) | Varint:
                    lowerBound = reader.ReadVarint();
                    break;
                default:
                    reader.Skip(tag);
                    break;
            }
        }

        return slices.IsEmpty
            ? throw new InvalidDataException("An assignment has no slice.")
            : new Assignment(jobId, sequence, slices, makespan, lowerBound);
    }

    private Slice ReadSlice(ReadOnlySpan<byte> message)
    {
        var machine = "";
        long start = 0, end = 0, load = 0;
        var reader = new WireReader(message);
        while (reader.TryReadTag(out var tag))
        {
            switch (tag)
            {
                case (V1.Slice.MachineFieldNumber << 3) | Delimited:
                    machine = MachineName(reader.ReadDelimited());
                    break;
                case (V1.Slice.StartFieldNumber << 3) | Varint:
                    start = reader.ReadVarint();
                    break;
                case (V1.Slice.EndFieldNumber << 3) | Varint:
                    end = reader.ReadVarint();
                    break;
                case (V1.Slice.LoadFieldNumber << 3) | Varint:
                    load = reader.ReadVarint();
                    break;
                default:
                    reader.Skip(tag);
                    break;
            }
        }

        return new Slice(machine, start, end, load);
    }

    private string MachineName(ReadOnlySpan<byte> utf8)
    {
        Span<char> buffer = stackalloc char[Math.Min(utf8.Length, Limits.MaxMachineNameBytes)];
        return Encoding.UTF8.TryGetChars(utf8, buffer, out var length)
            && _names.TryGetValue(buffer[..length], out var name)
            ? name
            : Encoding.UTF8.GetString(utf8);
    }
}
