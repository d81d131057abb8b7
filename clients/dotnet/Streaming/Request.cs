using System.Runtime.InteropServices;
using Google.Protobuf;
using GosRpc.Client.Wire;
using Grpc.Core;

namespace GosRpc.Client.Streaming;

/// <summary>One message of a stream, with whoever waits for its response. Once sent, it never changes.</summary>
internal abstract class Request
{
    /// <summary>Whether a caller still waits. If not, its response is dropped.</summary>
    public bool IsAwaited { get; set; } = true;

    public virtual int JobCount => 0;

    public abstract IEnumerable<ICall> Calls { get; }

    /// <summary>Removes what callers have cancelled, before the first sending. False if nothing is left.</summary>
    public abstract bool DropAbandoned();

    public abstract void Write(SerializationContext context);

    public abstract void Deliver(ReadOnlySpan<byte> response, DecisionDecoder decoder);
}

/// <summary>Any request but a submission of jobs.</summary>
internal sealed class Command(V1.ScheduleRequest message, Call<V1.ScheduleResponse>? call = null) : Request
{
    public static Command Heartbeat { get; } = new(new() { Submit = new() }) { IsAwaited = false };

    public override IEnumerable<ICall> Calls => call is null ? [] : [call];

    public override bool DropAbandoned() => call is not { IsAbandoned: true };

    public override void Write(SerializationContext context) => context.Complete(message.ToByteArray());

    public override void Deliver(ReadOnlySpan<byte> response, DecisionDecoder decoder) =>
        call?.Succeed(V1.ScheduleResponse.Parser.ParseFrom(response));
}

/// <summary>Jobs that travel together. Their decisions are matched by position.</summary>
internal sealed class Submission(int capacity) : Request
{
    private readonly List<Job> _jobs = new(capacity);
    private readonly List<IJobCall> _calls = new(capacity);

    public override int JobCount => _jobs.Count;

    public override IEnumerable<ICall> Calls => _calls;

    /// <summary>The call of its only job, if that is a <see cref="LoneCall"/>.</summary>
    public LoneCall? Lone => _calls is [LoneCall call] ? call : null;

    public void Add(in Job job, IJobCall call)
    {
        _jobs.Add(job);
        _calls.Add(call);
    }

    public override bool DropAbandoned()
    {
        var kept = _calls.FindIndex(static call => call.IsAbandoned);
        if (kept < 0)
        {
            return true;
        }

        for (var i = kept + 1; i < _calls.Count; i++)
        {
            if (!_calls[i].IsAbandoned)
            {
                (_jobs[kept], _calls[kept]) = (_jobs[i], _calls[i]);
                kept++;
            }
        }

        CollectionsMarshal.SetCount(_jobs, kept);
        CollectionsMarshal.SetCount(_calls, kept);
        return kept > 0;
    }

    public override void Write(SerializationContext context) =>
        SubmitEncoder.Write(CollectionsMarshal.AsSpan(_jobs), context);

    public override void Deliver(ReadOnlySpan<byte> response, DecisionDecoder decoder)
    {
        var reader = new WireReader(DecisionDecoder.Field(response, V1.ScheduleResponse.DecisionsFieldNumber));
        for (var i = 0; i < _jobs.Count; i++)
        {
            if (!DecisionDecoder.TryReadNext(ref reader, V1.Decisions.Decisions_FieldNumber, out var decision))
            {
                throw new InvalidDataException($"A response has {i} decisions for {_jobs.Count} jobs.");
            }

            _calls[i].Answer(decoder.ReadDecision(decision, _jobs[i].Id ?? ""));
        }
    }
}
