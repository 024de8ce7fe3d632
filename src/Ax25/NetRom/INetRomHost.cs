using System.Runtime.ExceptionServices;
using DxNode.Ax25.Link;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.NetRom;

/// <summary>What a <see cref="NetRomNode"/> needs from the program around it.</summary>
public interface INetRomHost
{
    /// <summary>Asks for <see cref="NetRomNode.Advance"/> to be called soon, but not from inside this call.</summary>
    void RequestAdvance();

    /// <summary>Decides on an incoming circuit: its user, or null to refuse it.</summary>
    IStreamUser? Accept(Circuit circuit);

    /// <summary>The station at the other end of a link has shown that it is a node and no user.</summary>
    void OnNodeLink(DataLink link);

    /// <summary>A circuit or its user has thrown, and it is ended. A host that takes no note gets the exception.</summary>
    void OnFault(Circuit circuit, Exception fault) => ExceptionDispatchInfo.Throw(fault);
}
