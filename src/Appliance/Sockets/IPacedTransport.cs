using DxNode.Engine.Connections;

namespace DxNode.Appliance.Sockets;

/// <summary>A transport that sends only when it is given a turn.</summary>
internal interface IPacedTransport
{
    Connection Connection { get; }

    /// <summary>False while it could not use one. It asks again when it can.</summary>
    bool AwaitsTurn { get; }

    /// <summary>An item's text as it must be sent.</summary>
    byte[] Escape(byte[] text) => text;

    void Send(ReadOnlySpan<byte> bytes);
}
