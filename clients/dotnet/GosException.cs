using Grpc.Core;

namespace GosRpc.Client;

/// <summary>
/// The server refused a call, or stayed out of reach until the SDK gave up. A <see cref="GosScheduler"/> that throws
/// this is finished.
/// </summary>
/// <param name="code">The gRPC status.</param>
/// <param name="message">The cause, for people.</param>
/// <param name="innerException">The last failure of the transport, if any.</param>
public sealed class GosException(StatusCode code, string message, Exception? innerException = null)
    : Exception(message, innerException)
{
    /// <summary>The server's status, or <see cref="StatusCode.Unavailable"/> if it was out of reach.</summary>
    public StatusCode Code { get; } = code;
}
