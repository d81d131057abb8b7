using GosRpc.Cli.Serving.Monitoring;
using GosRpc.Server;
using GosRpc.Server.Access;
using GosRpc.Server.Calls;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace GosRpc.Cli.Serving;

/// <summary>What the gRPC port serves beside the scheduler: health, reflection, and an answer to all else.</summary>
internal static class StandardServices
{
    // Their requests hold a name at most. The scheduler has a limit of its own.
    private const int MaxMessageBytes = 16 * 1024;

    private static readonly Status Unknown = new(StatusCode.Unimplemented, "this gRPC server has no such method");

    public static void AddStandardServices(this IServiceCollection services)
    {
        Readiness.AddTo(services);
        services.AddGrpcReflection().AddSingleton<DefectLog>().AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = MaxMessageBytes;
            grpc.IgnoreUnknownServices = true;
            grpc.Interceptors.Add<DefectLog>();
        });
    }

    public static void MapStandardServices(this WebApplication app)
    {
        var limit = app.Services.GetRequiredService<IOptions<GosSchedulerOptions>>().Value.MaxStreams;
        var anyToken = new RequiredRole(Role.Read);
        app.MapGrpcHealthChecksService().AllowAnonymous()
            .Add(endpoint => endpoint.RequestDelegate = Limit(endpoint.RequestDelegate!, limit));
        app.MapGrpcReflectionService().WithMetadata(anyToken).Add(endpoint => endpoint.RequestDelegate =
            Limit(ResetWhenOver(endpoint.RequestDelegate!, app.Lifetime.ApplicationStopping), limit));
        app.MapFallback("{**path}", http => EarlyStatus.Send(http, Unknown)).WithMetadata(anyToken);
    }

    /// <summary>Each method counts for itself, so strangers cannot use up the scheduler's streams.</summary>
    private static RequestDelegate Limit(RequestDelegate call, int limit)
    {
        var open = 0;
        return async http =>
        {
            try
            {
                await (Interlocked.Increment(ref open) > limit
                    ? EarlyStatus.Send(http, Faults.TooManyStreams(limit).Status)
                    : call(http));
            }
            finally
            {
                Interlocked.Decrement(ref open);
            }
        };
    }

    /// <summary>Tools keep a reflection stream open. It must not outlive its token, or hold up the exit.</summary>
    private static RequestDelegate ResetWhenOver(RequestDelegate call, CancellationToken stopping) => async http =>
    {
        using var onStop = stopping.Register(http.Abort);
        using var onRevocation = http.Features.Get<ICallerGrant>()?.Revoked.Register(http.Abort);
        await call(http);
    };
}
