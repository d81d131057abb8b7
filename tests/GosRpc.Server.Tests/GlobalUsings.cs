global using GosRpc.Server.Tests.Support;
global using GosRpc.Testing;
global using GosRpc.V1;
global using Grpc.Core;
global using static GosRpc.Server.Tests.Support.Requests;
