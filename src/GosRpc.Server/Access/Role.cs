namespace GosRpc.Server.Access;

/// <summary>Each role may do all that the one before it may.</summary>
internal enum Role
{
    Read,
    Submit,
    Admin,
}

/// <summary>Endpoint metadata: the least role that may call a method, on a server that checks roles.</summary>
internal sealed record RequiredRole(Role Role);
