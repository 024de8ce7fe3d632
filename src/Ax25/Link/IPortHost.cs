using System.Runtime.ExceptionServices;
using DxNode.Ax25.Frames;

namespace DxNode.Ax25.Link;

/// <summary>
/// What a <see cref="Port"/> needs from the program around it. Every call is made from inside a call to the port.
/// </summary>
public interface IPortHost
{
    /// <summary>
    /// Hands a frame to the TNC; false if the TNC is not there. If it has a tag, pass that to <see cref="Port.OnTransmitted"/>
    /// when the TNC reports it.
    /// </summary>
    bool Transmit(ReadOnlyMemory<byte> frame, ushort? tag);

    /// <summary>Asks for <see cref="Port.Advance"/> to be called soon, but not from inside this call.</summary>
    void RequestAdvance();

    /// <summary>Decides on a call, and attaches a user for each protocol that the link is to carry.</summary>
    bool Accept(DataLink link);

    /// <summary>A UI frame has arrived, to whatever destination.</summary>
    void OnUnproto(Frame frame, TimeSpan now);

    /// <summary>The TNC has never reported a tagged frame, so frames go without tags from now on.</summary>
    void OnAckModeUnsupported();

    /// <summary>A link or its user has thrown, and that link is ended. A host that takes no note gets the exception.</summary>
    void OnFault(DataLink link, Exception fault) => ExceptionDispatchInfo.Throw(fault);
}
