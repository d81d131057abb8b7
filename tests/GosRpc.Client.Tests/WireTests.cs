using System.Buffers;
using CsCheck;
using Google.Protobuf;
using GosRpc.Client.Wire;

namespace GosRpc.Client.Tests;

/// <summary>The SDK's own encoding of jobs and decoding of decisions, against the generated code.</summary>
public sealed class WireTests
{
    private static readonly Gen<long> _number = Gen.Select(Gen.Long, Gen.Int[0, 63], (bits, shift) => bits >> shift);
    private static readonly Gen<string> _text = Gen.String[Gen.Char["aZ-é語"], 0, 80];

    private static readonly Gen<V1.Slice> _slice = Gen.Select(
        _text, _number, _number, _number,
        (machine, start, end, load) => new V1.Slice { Machine = machine, Start = start, End = end, Load = load });

    private static readonly Gen<V1.Assignment> _assignment = Gen.Select(
        _number, _slice.Array[1, 2], _number, _number,
        (sequence, slices, makespan, bound) =>
            new V1.Assignment { Sequence = sequence, Slices = { slices }, Makespan = makespan, LowerBound = bound });

    /// <summary>Field 20 once in each wire type, as a later version of the contract might add it.</summary>
    private static readonly byte[] _newFields =
        [0xA0, 1, 0x96, 1, 0xA1, 1, 1, 2, 3, 4, 5, 6, 7, 8, 0xA2, 1, 2, 9, 9, 0xA5, 1, 1, 2, 3, 4];

    [Fact]
    public void The_generated_parser_reads_the_jobs_that_were_written() =>
        Gen.Select(_number, Gen.Int, _number, _text, (d, g, a, id) => new Job(d, g, a, id)).Array[0, 200].Sample(
            jobs =>
            {
                var context = new Context();
                SubmitEncoder.Write(jobs, context);

                var parsed = V1.ScheduleRequest.Parser.ParseFrom(context.Buffer.WrittenSpan).Submit.Jobs;
                Assert.Equal(jobs, parsed.Select(job => new Job(job.Duration, job.Grade, job.Arrival, job.Id)));
                Assert.Equal(context.Buffer.WrittenCount, context.PayloadLength);
            });

    [Fact]
    public void An_assignment_is_read_as_the_generated_code_wrote_it_whatever_fields_are_added() =>
        _assignment.Sample(assignment =>
        {
            var expected = new V1.PlacedJob { Job = new() { Id = "j" }, Assignment = assignment }.ToModel().Assignment;
            assignment.MergeFrom(_newFields);
            assignment.Slices[0].MergeFrom(_newFields);
            byte[] bytes = [.. _newFields, .. new V1.Decision { JobId = "j", Assignment = assignment }.ToByteArray()];
            var known = assignment.Slices[0].Machine;

            var actual = new DecisionDecoder([known]).ReadDecision(bytes, "j").Assignment!;

            Assert.Equal(expected, actual);
            Assert.Same(known, actual.Machine);
        });

    [Fact]
    public void A_decision_cut_short_anywhere_is_an_error() =>
        _assignment.Sample(assignment =>
        {
            var bytes = new V1.Decision { JobId = "j", Assignment = assignment }.ToByteArray();
            var decoder = new DecisionDecoder([]);
            for (var length = 0; length < bytes.Length; length++)
            {
                Assert.Throws<InvalidDataException>(() => decoder.ReadDecision(bytes.AsSpan(0, length), ""));
            }
        },
        iter: 20);

    [Fact]
    public void Decoding_allocates_only_the_assignment_and_its_slices()
    {
        var slice = new V1.Slice { Machine = "m1", Start = 1, End = 2, Load = 1 };
        var bytes = new V1.Decision { JobId = "j", Assignment = new() { Slices = { slice } } }.ToByteArray();
        var decoder = new DecisionDecoder(["m1"]);
        decoder.ReadDecision(bytes, "j");

        var before = GC.GetAllocatedBytesForCurrentThread();
        decoder.ReadDecision(bytes, "j");

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 1, 112);
    }

    [Fact]
    public void The_enums_have_the_contracts_names_and_numbers()
    {
        Assert.Equal(Members<V1.Policy>().Skip(1), Members<Policy>());
        Assert.Equal(Members<V1.Rejection.Types.Reason>(), Members<RejectionReason>());

        static IEnumerable<string> Members<T>()
            where T : struct, Enum => Enum.GetValues<T>().Select(value => $"{value} = {value:D}");
    }

    private sealed class Context : Grpc.Core.SerializationContext
    {
        public ArrayBufferWriter<byte> Buffer { get; } = new();

        public int PayloadLength { get; private set; }

        public override IBufferWriter<byte> GetBufferWriter() => Buffer;

        public override void SetPayloadLength(int payloadLength) => PayloadLength = payloadLength;

        public override void Complete()
        {
        }
    }
}
