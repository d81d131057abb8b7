namespace GosRpc.Client;

/// <summary>One job or machine update was refused. The scheduler is unchanged and goes on.</summary>
/// <param name="rejection">Why.</param>
public sealed class RejectedException(Rejection rejection) : Exception(rejection.Message)
{
    /// <summary>The kind of refusal.</summary>
    public RejectionReason Reason { get; } = rejection.Reason;
}
