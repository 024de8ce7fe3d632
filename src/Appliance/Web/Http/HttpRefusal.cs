using DxNode.Engine.Text;

namespace DxNode.Appliance.Web.Http;

/// <summary>A refusal with a status other than 400.</summary>
internal sealed class HttpRefusal(int status, string message) : RefusalException(message)
{
    public int Status { get; } = status;

    /// <summary>The sysop is told too, since a setting may be the cause.</summary>
    public bool IsLogged { get; init; }
}
