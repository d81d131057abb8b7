using System.Security.Claims;
using GosRpc.Cli.Serving.Tokens;
using GosRpc.Server.Access;
using Microsoft.AspNetCore.Authentication;

namespace GosRpc.Cli.Serving.Access;

/// <summary>A token in force. All its calls share this.</summary>
internal sealed class Grant(TokenEntry entry) : ICallerGrant, IDisposable
{
    private readonly CancellationTokenSource _revoked = new();

    public TokenEntry Entry => entry;

    /// <summary>Its holder, who is in the token's role and in every role below it.</summary>
    public AuthenticationTicket Ticket { get; } = new(
        new ClaimsPrincipal(new ClaimsIdentity(
            Enum.GetValues<Role>()
                .Where(role => role <= entry.Role)
                .Select(role => new Claim(ClaimTypes.Role, role.ToString()))
                .Append(new Claim(ClaimTypes.Name, entry.Name)),
            BearerHandler.Scheme)),
        BearerHandler.Scheme);

    public CancellationToken Revoked => _revoked.Token;

    public bool Allows(string scheduler) => entry.Allows(scheduler);

    /// <summary>Ends its streams. The source is left usable, for a call that was admitted a moment ago.</summary>
    public void Dispose() => _revoked.Cancel();
}
