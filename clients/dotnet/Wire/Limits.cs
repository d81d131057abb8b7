using System.Buffers;
using System.Text.Unicode;

namespace GosRpc.Client.Wire;

/// <summary>
/// Refuses text that could not travel intact, or that could push a request over the message limit and so fail its
/// neighbours. Every other check is the server's.
/// </summary>
internal static class Limits
{
    public const int MaxIdBytes = 256;
    public const int MaxMachineNameBytes = 253;

    public static Rejection? Check(in Job job) => job.Id is null ? null : CheckText("id", job.Id, MaxIdBytes);

    public static Rejection? CheckMachineName(string name) => CheckText("machine", name, MaxMachineNameBytes);

    private static Rejection? CheckText(string field, string text, int maxBytes) =>
        Utf8.FromUtf16(text, stackalloc byte[maxBytes], out _, out _, replaceInvalidSequences: false) switch
        {
            OperationStatus.Done => null,
            OperationStatus.DestinationTooSmall =>
                new Rejection(RejectionReason.Invalid, $"{field} is too long; it must be at most {maxBytes} bytes"),
            _ => new Rejection(RejectionReason.Invalid, $"{field} has a lone surrogate; it must be valid Unicode"),
        };
}
