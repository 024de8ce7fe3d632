using System.Net;

namespace DxNode.Engine.Shares;

internal enum Trust
{
    Stranger,

    /// <summary>Registered, or has given a password.</summary>
    Registered,

    /// <summary>Is never charged.</summary>
    Sysop,
}

/// <summary>
/// Whom something is charged to. A callsign is only a claim, so the same call from another address, or with other proof, is
/// another owner and cannot spend this one's share.
/// </summary>
/// <param name="Call">Without its SSID. Null for a web request, and for the whole of an address.</param>
/// <param name="Site">Null for radio and for programs on this machine.</param>
internal readonly record struct Owner(Trust Trust, string? Call, IPAddress? Site)
{
    public Owner Address => this with { Call = null };

    public Owner Everyone => new(Trust, null, null);

    public override string ToString() => Call is null ? $"A browser at {Site}" : Site is null ? Call : $"{Call} from {Site}";
}
