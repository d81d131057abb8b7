using System.Numerics;

namespace GosRpc.Server.Wire;

/// <summary>Writes protobuf fields numbered below 16 into a buffer that is known to be large enough.</summary>
internal ref struct WireWriter(Span<byte> buffer, int start)
{
    private readonly Span<byte> _buffer = buffer;

    public int Position { get; private set; } = start;

    /// <summary>The size of a number's field. Zero is left out, as protobuf does.</summary>
    public static int SizeOfNumber(long number) => number == 0 ? 0 : 1 + SizeOfVarint((ulong)number);

    /// <summary>The size of a field with contents of this length.</summary>
    public static int SizeOfField(int length) => 1 + SizeOfVarint((uint)length) + length;

    public void WriteNumber(int field, long number)
    {
        if (number != 0)
        {
            WriteTagged(field << 3, (ulong)number);
        }
    }

    /// <summary>Starts a field whose contents, of this length, are written next.</summary>
    public void WriteHeader(int field, int length) => WriteTagged((field << 3) | 2, (uint)length);

    public void WriteBytes(int field, ReadOnlySpan<byte> bytes)
    {
        WriteHeader(field, bytes.Length);
        bytes.CopyTo(_buffer[Position..]);
        Position += bytes.Length;
    }

    private static int SizeOfVarint(ulong value) => (int)((uint)BitOperations.Log2(value) / 7) + 1;

    private void WriteTagged(int tag, ulong value)
    {
        var buffer = _buffer;
        var position = Position;
        buffer[position++] = (byte)tag;
        for (; value >= 0x80; value >>= 7)
        {
            buffer[position++] = (byte)(value | 0x80);
        }

        buffer[position++] = (byte)value;
        Position = position;
    }
}
