using System.Net;
using DxNode.Ax25.Frames;
using DxNode.Engine;
using DxNode.Kiss.Lines;

namespace DxNode.Appliance.Listening;

/// <summary>What <c>dxnode listen</c> is told. It reads no configuration file.</summary>
internal sealed record ListenSettings(ILineAddress Tnc, string DataDirectory)
{
    public int AirBaud { get; init; } = 1200;

    /// <summary>The one station whose spots and time are taken. Without it, everyone's spots are and nobody's time.</summary>
    public Address? From { get; init; }

    /// <summary>Null for the usual port on this machine, if that is free.</summary>
    public IPEndPoint? Telnet { get; init; }

    public NodeSettings Node =>
        new() { DataDirectory = DataDirectory, Clock = new() { Sources = From is { } from ? [from.ToString()] : [] } };

    /// <summary>A call without an SSID stands for all its SSIDs.</summary>
    public bool Takes(Address station) =>
        From is not { } from || station == from || (from.Ssid == 0 && station.Call == from.Call);
}
