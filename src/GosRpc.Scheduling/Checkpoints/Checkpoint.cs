using GosRpc.Scheduling.State;

namespace GosRpc.Scheduling.Checkpoints;

/// <summary>
/// A scheduler as bytes: its pool, then its facts, with every number a varint. A store saves the two parts
/// apart, since only the facts change. Users keep these bytes, so a new layout needs a new version.
/// </summary>
internal static class Checkpoint
{
    private static ReadOnlySpan<byte> WholeTag => "GOS\x01"u8;

    private static ReadOnlySpan<byte> PoolTag => "GOP\x01"u8;

    private static ReadOnlySpan<byte> FactsTag => "GOF\x01"u8;

    public static byte[] Write(Board board) => Envelope.Seal(WholeTag, writer =>
    {
        WritePool(writer, board.Pool);
        WriteFacts(writer, board.Facts);
    });

    public static Board Read(ReadOnlySpan<byte> bytes) =>
        Envelope.Open("checkpoint", WholeTag, bytes, reader => ReadFacts(reader, ReadPool(reader)));

    public static byte[] WritePool(Pool pool) => Envelope.Seal(PoolTag, writer => WritePool(writer, pool));

    public static Pool ReadPool(ReadOnlySpan<byte> bytes) => Envelope.Open("the stored pool", PoolTag, bytes, ReadPool);

    public static byte[] WriteFacts(Board board) => Envelope.Seal(FactsTag, writer => WriteFacts(writer, board.Facts));

    public static Board ReadFacts(ReadOnlySpan<byte> bytes, Pool pool) =>
        Envelope.Open("the stored state", FactsTag, bytes, reader => ReadFacts(reader, pool));

    private static void WritePool(BinaryWriter writer, Pool pool)
    {
        writer.WriteNumber((int)pool.Policy);
        writer.WriteNumber(pool.Machines.Length);
        foreach (var machine in pool.Machines)
        {
            writer.Write(machine.Name);
            writer.WriteNumber(machine.Grade);
        }
    }

    private static Pool ReadPool(BinaryReader reader)
    {
        var policy = (Policy)reader.ReadNumber(int.MaxValue);
        var machines = new Machine[reader.ReadNumber(Pool.MaxMachines)];
        foreach (ref var machine in machines.AsSpan())
        {
            machine = new Machine(reader.ReadString(), (int)reader.ReadNumber(int.MaxValue));
        }

        return new Pool(machines, policy);
    }

    private static void WriteFacts(BinaryWriter writer, Facts facts)
    {
        writer.WriteNumber(facts.Sequence);
        writer.WriteNumber(facts.LatestTime);
        writer.WriteNumber(facts.LatestOwnEnd);
        writer.Write(facts.WasUpdated);
        foreach (var work in facts.HomeWork)
        {
            writer.WriteNumber(work);
        }

        foreach (var machine in facts.Machines)
        {
            writer.WriteNumber(machine.Load);
            writer.WriteNumber(machine.ReadyAt);
            writer.WriteNumber(machine.LastOwnEnd);
            writer.WriteNumber(machine.LastReport.Load);
            writer.WriteNumber(machine.LastReport.Time);
            writer.Write(machine.IsPaused);
        }
    }

    private static Board ReadFacts(BinaryReader reader, Pool pool)
    {
        var facts = new Facts(pool)
        {
            Sequence = reader.ReadNumber(),
            LatestTime = reader.ReadNumber(),
            LatestOwnEnd = reader.ReadNumber(),
            WasUpdated = reader.ReadNumber(1) == 1,
        };
        foreach (ref var work in facts.HomeWork.AsSpan())
        {
            work = reader.ReadNumber();
        }

        // Bounding the loads as they come keeps every later sum from overflowing.
        var room = Scheduler.MaxTicks - facts.LatestTime;
        foreach (ref var machine in facts.Machines.AsSpan())
        {
            machine.Load = reader.ReadNumber(room);
            machine.ReadyAt = reader.ReadNumber();
            machine.LastOwnEnd = reader.ReadNumber();
            machine.LastReport = (reader.ReadNumber(), reader.ReadNumber());
            machine.IsPaused = reader.ReadNumber(1) == 1;
            room -= machine.Load;
        }

        var board = new Board(pool, facts);
        return Invariants.FirstBroken(board) is { } broken ? throw new FormatException(broken) : board;
    }
}
