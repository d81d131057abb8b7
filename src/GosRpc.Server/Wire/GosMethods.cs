using Google.Protobuf;
using GosRpc.Server.Access;
using GosRpc.Server.Calls;
using GosRpc.Storage;
using GosRpc.V1;
using Grpc.AspNetCore.Server.Model;
using Grpc.Core;
using Discovery = Grpc.AspNetCore.Server.Model.ServiceMethodProviderContext<GosRpc.Server.Calls.GosService>;

namespace GosRpc.Server.Wire;

/// <summary>
/// The service's methods, each with the least role that may call it. They are bound here and not by the generated
/// code, which has no place for a guarded parser or for pooled messages.
/// </summary>
internal sealed class GosMethods : IServiceMethodProvider<GosService>
{
    private static readonly Marshaller<Reply> Replies =
        new((reply, context) => reply.Send(context), _ => throw new NotSupportedException());

    private static readonly Marshaller<StreamRequest> StreamRequests = new(
        (_, _) => throw new NotSupportedException(),
        context => StreamRequest.Read(context.PayloadAsReadOnlySequence()));

    public void OnServiceMethodDiscovery(Discovery context)
    {
        context.AddDuplexStreamingMethod(
            Method(MethodType.DuplexStreaming, "Schedule", StreamRequests, Replies),
            [new RequiredRole(Role.Submit)],
            (service, requests, replies, call) => service.ScheduleAsync(requests, replies, call));
        context.AddServerStreamingMethod(
            Method(MethodType.ServerStreaming, "Watch", Generated<WatchRequest>(), Generated<WatchResponse>()),
            [new RequiredRole(Role.Read)],
            (service, request, responses, call) => service.WatchAsync(request, responses, call));

        AddUnary<GetSchedulerRequest, GetSchedulerResponse>(context, "GetScheduler", Role.Read, s => s.GetAsync);
        AddUnary<ListSchedulersRequest, ListSchedulersResponse>(context, "ListSchedulers", Role.Read, s => s.ListAsync);
        AddUnary<AssignRequest, Reply>(context, "Assign", Role.Submit, s => s.AssignAsync, Replies);
        AddUnary<UpdateMachineRequest, UpdateMachineResponse>(
            context, "UpdateMachine", Role.Submit, s => s.UpdateAsync);
        AddUnary<CreateSchedulerRequest, CreateSchedulerResponse>(
            context, "CreateScheduler", Role.Admin, s => s.CreateAsync);
        AddUnary<DeleteSchedulerRequest, DeleteSchedulerResponse>(
            context, "DeleteScheduler", Role.Admin, s => s.DeleteAsync);
    }

    private static void AddUnary<TRequest, TResponse>(
        Discovery context, string name, Role role, Func<GosService, UnaryServerMethod<TRequest, TResponse>> handlerOf)
        where TRequest : class, IMessage<TRequest>, new()
        where TResponse : class, IMessage<TResponse>, new() =>
        AddUnary(context, name, role, handlerOf, Generated<TResponse>());

    private static void AddUnary<TRequest, TResponse>(
        Discovery context,
        string name,
        Role role,
        Func<GosService, UnaryServerMethod<TRequest, TResponse>> handlerOf,
        Marshaller<TResponse> responses)
        where TRequest : class, IMessage<TRequest>, new()
        where TResponse : class =>
        context.AddUnaryMethod(
            Method(MethodType.Unary, name, Generated<TRequest>(), responses),
            [new RequiredRole(role)],
            async (service, request, call) =>
            {
                // The token was checked when the headers came, which may be long before the body did.
                var grant = call.GetHttpContext().Features.Get<ICallerGrant>();
                if (grant is { Revoked.IsCancellationRequested: true })
                {
                    throw grant.Fault();
                }

                try
                {
                    return await handlerOf(service)(request, call);
                }
                catch (StoreException failure)
                {
                    throw Faults.From(failure);
                }
            });

    private static Method<TRequest, TResponse> Method<TRequest, TResponse>(
        MethodType type, string name, Marshaller<TRequest> requests, Marshaller<TResponse> responses) =>
        new(type, SchedulerService.Descriptor.FullName, name, requests, responses);

    private static Marshaller<T> Generated<T>()
        where T : IMessage<T>, new() => new(
        (message, context) =>
        {
            context.SetPayloadLength(message.CalculateSize());
            message.WriteTo(context.GetBufferWriter());
            context.Complete();
        },
        context => RequestParser<T>.Parse(context.PayloadAsReadOnlySequence()));
}
