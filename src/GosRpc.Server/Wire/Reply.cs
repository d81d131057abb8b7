using System.Buffers;
using Google.Protobuf;
using GosRpc.Scheduling;
using GosRpc.Server.Telemetry;
using Grpc.Core;

namespace GosRpc.Server.Wire;

/// <summary>A ScheduleResponse or an AssignResponse, encoded in pooled memory. It can be sent once.</summary>
internal sealed class Reply
{
    // Room in front of the decisions for the tag and length that wrap them.
    private const int HeaderRoom = 6;

    private byte[] _buffer;
    private int _start = HeaderRoom;
    private int _end = HeaderRoom;

    public Reply(int expectedBytes) => _buffer = ArrayPool<byte>.Shared.Rent(HeaderRoom + expectedBytes);

    /// <summary>Null unless it answers jobs.</summary>
    public Tally? Tally { get; set; }

    public ReadOnlySpan<byte> Bytes => _buffer.AsSpan(_start.._end);

    public static Reply Of(V1.ScheduleResponse response)
    {
        var size = response.CalculateSize();
        var reply = new Reply(size);
        response.WriteTo(reply._buffer.AsSpan(reply._end, size));
        reply._end += size;
        return reply;
    }

    /// <summary>Decisions alone are an AssignResponse.</summary>
    public void AddDecision(ReadOnlySpan<byte> id, in Decision decision, byte[][] machineNames)
    {
        var writer = Reserve(DecisionEncoding.MaxBytes);
        if (decision.Rejection is { } rejection)
        {
            DecisionEncoding.Write(ref writer, id, rejection);
        }
        else
        {
            DecisionEncoding.Write(ref writer, id, decision.Assignment, machineNames);
        }

        _end = writer.Position;
    }

    /// <summary>Turns the decisions into a ScheduleResponse.</summary>
    public Reply WrapDecisions()
    {
        var length = _end - _start;
        _start = _end - WireWriter.SizeOfField(length);
        new WireWriter(_buffer, _start).WriteHeader(V1.ScheduleResponse.DecisionsFieldNumber, length);
        return this;
    }

    public void AddCheckpoint(byte[] checkpoint)
    {
        var writer = Reserve(WireWriter.SizeOfField(checkpoint.Length));
        writer.WriteBytes(V1.ScheduleResponse.CheckpointFieldNumber, checkpoint);
        _end = writer.Position;
    }

    public void Send(SerializationContext context)
    {
        context.SetPayloadLength(Bytes.Length);
        context.GetBufferWriter().Write(Bytes);
        context.Complete();
        Replace([]);
    }

    private WireWriter Reserve(int bytes)
    {
        if (_buffer.Length - _end < bytes)
        {
            var larger = ArrayPool<byte>.Shared.Rent(_end + bytes);
            _buffer.AsSpan(0, _end).CopyTo(larger);
            Replace(larger);
        }

        return new WireWriter(_buffer, _end);
    }

    private void Replace(byte[] buffer)
    {
        ArrayPool<byte>.Shared.Return(_buffer);
        _buffer = buffer;
    }
}
