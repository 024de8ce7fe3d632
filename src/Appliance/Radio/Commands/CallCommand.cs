using DxNode.Engine.Commands;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Appliance.Radio.Commands;

/// <summary>The sysop's call to another station, under the node's own call.</summary>
internal static class CallCommand
{
    public static Command Declare(RadioDialler dialler, EventLoop loop) => new(
        "call <port> <call> [via <digipeater> ...]\ncall <NET/ROM alias or call>",
        "Calls another station under the node's call, and passes on what you type.",
        request => OnwardCall.Begin(request, loop, () => Words(request) switch
        {
            _ when !request.Session().IsInteractive => throw new RefusalException("A call needs an interactive console"),
            [_] when !dialler.HasNetRom => throw request.Misuse($"This node does not run NET/ROM"),
            [var name] => dialler.CallNetRom(name),
            [var port, var station, .. var path] => dialler.CallDirect(port, station, Digipeaters(path)),
            _ => throw request.Misuse(),
        }))
    {
        Privilege = 8,
        Help = $"A line of {OnwardCall.HangUp} hangs up once all that you typed has arrived; a second, at once.",
    };

    public static string[] Words(Request request) => request.Text.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries);

    public static bool IsVia(string word) => word.ToLowerInvariant() is "via" or "v";

    public static string[] Digipeaters(string[] path) => path is [var word, .. var rest] && IsVia(word) ? rest : path;
}
