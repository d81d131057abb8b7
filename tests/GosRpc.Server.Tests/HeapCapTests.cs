using Google.Protobuf;

namespace GosRpc.Server.Tests;

/// <summary>Real processes whose heap may not pass 96 MB. One that grew with its input would fail.</summary>
public sealed class HeapCapTests
{
    private const int MessageLimit = 4 * 1024 * 1024;

    [Theory]
    [InlineData(false, 600)]
    [InlineData(true, 150)]
    public async Task A_stream_takes_far_more_input_than_the_heap_could_hold(bool shared, int requests)
    {
        await using var server = await StartAsync();
        using var client = new StockClient(server.Address);
        using var call = await client.OpenAsync(shared);

        // A request is 1 MB, so this is also far beyond Kestrel's usual limit of 30 MB for a body.
        for (var request = 0; request < requests; request++)
        {
            await call.PlaceAsync(Jobs(request * 4096, 4096, idLength: 256));
        }

        Assert.Equal(requests * 4096, (await call.AskAsync(DescribeRequest)).State.Sequence);
    }

    [Fact]
    public async Task Full_messages_of_empty_entries_are_refused_without_building_them()
    {
        await using var server = await StartAsync();
        using var client = new StockClient(server.Address);
        var open = new ScheduleRequest { Open = new() { Spec = Spec() } }.ToByteArray();
        (string Method, byte[][] Requests, string Words)[] cases =
        [
            ("Schedule", [open, Field(2, EmptyEntries(1))], "jobs has over 4096"),
            ("Schedule", [Field(1, Field(1, EmptyEntries(1)))], "machines has over 4096"),
            ("Schedule", [open, EmptyEntries(15)], "command is missing"),
            ("Schedule", [open, EmptyEntries(2)], "submit recurs"),
            ("Assign", [EmptyEntries(2)], "jobs has over 4096"),
            ("CreateScheduler", [Field(2, EmptyEntries(1))], "machines has over 4096"),
        ];

        foreach (var (method, requests, words) in cases)
        {
            var statuses =
                await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => client.SendBytesAsync(method, null, requests)));
            Assert.All(statuses, status => status.Is(StatusCode.InvalidArgument, words));
        }
    }

    [Fact]
    public async Task A_small_message_that_inflates_beyond_the_heap_is_refused()
    {
        await using var server = await StartAsync();
        using var client = new StockClient(server.Address);

        var status = await client.SendBytesAsync(
            "Schedule", new() { { "grpc-internal-encoding-request", "gzip" } }, new byte[300_000_000]);

        status.Is(StatusCode.ResourceExhausted, "--max-message-bytes");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_client_that_stops_reading_is_stopped_and_holds_up_no_other_stream(bool shared)
    {
        await using var server = await StartAsync();
        using var client = new StockClient(server.Address);
        using var stalled = await client.OpenAsync(shared, Pool(4, 2, nameLength: 253));
        using var other = await client.OpenAsync(shared, Pool(4, 2, nameLength: 253));

        // The answers would take 200 MB.
        const int Requests = 100;
        var sent = 0;
        var sending = Task.Run(async () =>
        {
            for (; sent < Requests; sent++)
            {
                await stalled.SendAsync(Submit(Jobs(sent * 4096, 4096, idLength: 256)));
            }
        });
        for (var n = 0; n < Requests; n++)
        {
            Assert.Equal(4096, (await other.PlaceAsync(Jobs(0, 4096, idLength: 255))).Count);
        }

        Assert.InRange(sent, 0, Requests / 2);
        for (var n = 0; n < Requests; n++)
        {
            Assert.EndsWith($"j{n * 4096}", (await stalled.ReadAsync()).Decisions.Decisions_[0].JobId);
        }

        await sending;
    }

    private static Task<ServerProcess> StartAsync() =>
        ServerProcess.StartAsync([], new Dictionary<string, string> { ["DOTNET_GCHeapHardLimit"] = "6000000" });

    private static byte[] EmptyEntries(int field) =>
        [.. Enumerable.Range(0, MessageLimit - 16).Select(index => (byte)(index % 2 == 0 ? (field << 3) | 2 : 0))];

    private static byte[] Field(int field, byte[] contents)
    {
        using var bytes = new MemoryStream();
        using (var output = new CodedOutputStream(bytes))
        {
            output.WriteTag(field, WireFormat.WireType.LengthDelimited);
            output.WriteBytes(ByteString.CopyFrom(contents));
        }

        return bytes.ToArray();
    }
}
