using System.Globalization;
using System.Security.Cryptography;

namespace GosRpc.Client.Streaming;

/// <summary>
/// Ids for a shared scheduler's jobs. The random prefix keeps handles apart. The counter has a fixed width, so ids rise
/// in text order too and the store writes to one corner of its index.
/// </summary>
internal sealed class JobIds
{
    private readonly string _prefix = RandomNumberGenerator.GetString("0123456789abcdefghijklmnopqrstuvwxyz", 16);
    private long _count;

    public string Next() => string.Create(
        CultureInfo.InvariantCulture, stackalloc char[40], $"{_prefix}-{Interlocked.Increment(ref _count):x12}");
}
