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

    public async Task InitializeAsync(AuthenticationScheme scheme, HttpContext context)
    {
        _http = context;
        if (context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is null
            && context.Request.Headers.Authorization is [{ } header]
            && header.StartsWith($"{Scheme} ", StringComparison.OrdinalIgnoreCase))
        {
            _token = header[Scheme.Length..].Trim();
            _grant = await grants.FindAsync(_token);
            context.Features.Set<ICallerGrant>(_grant);
        }
    }

    public Task<AuthenticateResult> AuthenticateAsync() =>
        Task.FromResult(_grant is null ? AuthenticateResult.NoResult() : AuthenticateResult.Success(_grant.Ticket));

    public Task ChallengeAsync(AuthenticationProperties? properties) =>
        _token is null
            ? Refuse(Refusal.NoToken, StatusCode.Unauthenticated, "this server needs a token (authorization: Bearer)")
        : grants.IsSuspended
            ? EarlyStatus.Send(_http, StatusCode.Unavailable, "the server cannot read its token file")
        : Refuse(Refusal.UnknownToken, StatusCode.Unauthenticated, "the token is unknown or was revoked");

    public Task ForbidAsync(AuthenticationProperties? properties)
    {
        var held = _grant!.Entry;
        return Refuse(Refusal.Role, StatusCode.PermissionDenied, TokenAccess.RoleFor(_http) is { } needed
            ? $"token '{held.Name}' has the role {TokenEntry.NameOf(held.Role)}; this method needs {TokenEntry.NameOf(needed)}"
            : "this method is open to no role");
    }

    private Task Refuse(Refusal refusal, StatusCode code, string detail)
    {
        refusals.Add(refusal, _http.Connection.RemoteIpAddress, detail);
        return EarlyStatus.Send(_http, code, detail);
    }
}
