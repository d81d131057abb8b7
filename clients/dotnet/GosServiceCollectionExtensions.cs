using GosRpc.Client;
using Microsoft.Extensions.Logging;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Registers the GosRpc client with dependency injection.</summary>
public static class GosServiceCollectionExtensions
{
    /// <summary>Adds one <see cref="GosClient"/> for the whole application. It logs through the container.</summary>
    /// <param name="services">The container, which disposes the client.</param>
    /// <param name="address">As for <see cref="GosClient(string, GosClientOptions?)"/>.</param>
    /// <param name="configure">Changes the default options.</param>
    public static IServiceCollection AddGosClient(
        this IServiceCollection services, string address, Action<GosClientOptions>? configure = null) =>
        services.AddSingleton(provider =>
        {
            var options = new GosClientOptions { LoggerFactory = provider.GetService<ILoggerFactory>() };
            configure?.Invoke(options);
            return new GosClient(address, options);
        });
}
