using GosRpc.Server.Access;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace GosRpc.Cli.Serving.Access;

/// <summary>Puts the token file behind ASP.NET Core's authentication and authorization.</summary>
internal static class TokenAccess
{
    /// <summary>An endpoint that neither names a role nor allows anonymous calls is closed to all.</summary>
    public static void AddTokenAccess(this IServiceCollection services, string tokenFile)
    {
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<Grants>(provider, tokenFile));
        services.AddHostedService(provider => provider.GetRequiredService<Grants>());
        services.AddHealthChecks().AddCheck<Grants>("tokens");

        // AddAuthentication would bring in data protection, which writes keys to the home directory.
        services.AddTransient<BearerHandler>().AddAuthenticationCore(authentication =>
        {
            authentication.AddScheme<BearerHandler>(BearerHandler.Scheme, null);
            authentication.DefaultScheme = BearerHandler.Scheme;
        });
        services.AddAuthorizationBuilder().SetFallbackPolicy(new AuthorizationPolicyBuilder()
            .RequireAssertion(call =>
                call.Resource is HttpContext http && RoleFor(http) is { } role && call.User.IsInRole(role.ToString()))
            .Build());
    }

    public static Role? RoleFor(HttpContext http) => http.GetEndpoint()?.Metadata.GetMetadata<RequiredRole>()?.Role;
}
