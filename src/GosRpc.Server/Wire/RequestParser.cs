using System.Buffers;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using GosRpc.Server.Calls;

namespace GosRpc.Server.Wire;

/// <summary>The generated parser, for bytes that cannot be trusted.</summary>
internal static class RequestParser<T>
    where T : IMessage<T>, new()
{
    // A request has one list at most, of jobs or of machines, and both have this limit.
    private const int MaxEntries = JobBatch.MaxJobs;

    // Protobuf lets a single field recur, and merges by copying all that came before. A real request has three.
    private const int MaxSingleMessages = 16;

    private static readonly MessageParser<T> Parser = new MessageParser<T>(() => new T())
        .WithDiscardUnknownFields(true);
    private static readonly MessageDescriptor Descriptor = new T().Descriptor;

    public static T Parse(in ReadOnlySequence<byte> payload)
    {
        try
        {
            // Two bytes make an empty entry, and the parser an object of each. So they are counted first.
            var bytes = payload.ToArray();
            using var input = new CodedInputStream(bytes);
            Count(input, bytes.Length, Descriptor, default);
            return Parser.ParseFrom(bytes);
        }
        catch (Exception error) when (error is InvalidProtocolBufferException or InvalidOperationException)
        {
            throw Faults.Invalid($"the request is not a valid {Descriptor.Name}: {error.Message}");
        }
    }

    private static (int Entries, int Singles) Count(
        CodedInputStream input, long end, MessageDescriptor message, (int Entries, int Singles) seen)
    {
        while (input.Position < end && input.ReadTag() is var tag and not 0)
        {
            var field = message.FindFieldByNumber(WireFormat.GetTagFieldNumber(tag));
            if (field?.FieldType != FieldType.Message
                || WireFormat.GetTagWireType(tag) != WireFormat.WireType.LengthDelimited)
            {
                input.SkipLastField();
                continue;
            }

            if (field.IsRepeated ? ++seen.Entries > MaxEntries : ++seen.Singles > MaxSingleMessages)
            {
                throw Faults.Invalid(field.IsRepeated
                    ? $"{field.Name} has over {MaxEntries} entries; at most {MaxEntries} are allowed"
                    : $"{field.Name} recurs in one request; send it once");
            }

            var length = input.ReadLength();
            seen = Count(input, input.Position + length, field.MessageType, seen);
        }

        return seen;
    }
}
