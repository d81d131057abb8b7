using GosRpc.Cli.Serving.Tokens;
using GosRpc.Server.Access;
using Grpc.Core;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;

namespace GosRpc.Cli.Serving.Access;

/// <summary>Authenticates one request by its <c>authorization</c> header, and words its refusal for gRPC.</summary>
internal sealed class BearerHandler(Grants grants, RefusalLog refusals) : IAuthenticationHandler
{
    public const string Scheme = "Bearer";

    private HttpContext _http = null!;
    private string? _token;
    private Grant? _grant;
    private bool _isSuspended;

    public async Task InitializeAsync(AuthenticationScheme scheme, HttpContext context)
    {
        _http = context;
        if (context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is null
            && context.Request.Headers.Authorization is [{ } header]
            && header.StartsWith($"{Scheme} ", StringComparison.OrdinalIgnoreCase))
        {
            _token = header[Scheme.Length..].Trim();
            (_grant, _isSuspended) = await grants.FindAsync(_token);
            context.Features.Set<ICallerGrant>(_grant);
        }
    }

    public Task<AuthenticateResult> AuthenticateAsync() =>
        Task.FromResult(_grant is null ? AuthenticateResult.NoResult() : AuthenticateResult.Success(_grant.Ticket));

    public Task ChallengeAsync(AuthenticationProperties? properties) =>
        _isSuspended ? EarlyStatus.Send(_http, Grant.Suspended)
        : _token is null ? Refuse(Refusal.NoToken, "this server needs a token (authorization: Bearer TOKEN)")
        : Refuse(Refusal.UnknownToken, "the token is unknown or was revoked");

    public Task ForbidAsync(AuthenticationProperties? properties)
    {
        var (name, held) = (_grant!.Entry.Name, TokenEntry.NameOf(_grant.Entry.Role));
        return Refuse(Refusal.Role, TokenAccess.RoleFor(_http) is { } needed
            ? $"token '{name}' has the role {held}; this method needs {TokenEntry.NameOf(needed)}"
            : "this method is open to no role");
    }

    private Task Refuse(Refusal refusal, string detail)
    {
        refusals.Add(refusal, _http.Connection.RemoteIpAddress, detail);
        var code = refusal == Refusal.Role ? StatusCode.PermissionDenied : StatusCode.Unauthenticated;
        return EarlyStatus.Send(_http, new Status(code, detail));
    }
}
