namespace GosRpc.Server.Wire;

/// <summary>Steps through protobuf's numbers and length-prefixed fields without building anything.</summary>
internal ref struct WireReader(ReadOnlySpan<byte> bytes, int start, int end)
{
    private readonly ReadOnlySpan<byte> _bytes = bytes[..end];

    public int Position { get; private set; } = start;

    public readonly bool IsAtEnd => Position == _bytes.Length;

    public bool TryReadNumber(out long number)
    {
        number = 0;
        for (var shift = 0; shift < 64 && !IsAtEnd; shift += 7)
        {
            var next = _bytes[Position++];
            number |= (long)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Skips a length and what it covers, which then lies from <paramref name="from"/> to the position.
    /// </summary>
    public bool TrySkipBytes(out int from)
    {
        var fits = TryReadNumber(out var length) && length >= 0 && length <= _bytes.Length - Position;
        from = Position;
        Position += fits ? (int)length : 0;
        return fits;
    }
}
