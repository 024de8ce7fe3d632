using DxNode.Engine.Commands;
using DxNode.Engine.Files;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.LinKt;

/// <summary>The <c>//</c> commands that packet users know from terminal programs.</summary>
internal sealed class RemoteTextCommands(NodeSettings settings, StationTexts texts, FileArea area, IWorker background)
{
    public IEnumerable<Command> Declare() =>
    [
        new("//h", "Lists the // commands.", Help) { Aliases = ["//help"] },
        new("//i", "Describes this station.", Inform) { Aliases = ["//info"] },
        new("//ne", "Shows this station's news.", NewsAsync) { Aliases = ["//news"] },
        new("//q", "Says goodbye and disconnects.", Quit) { Aliases = ["//quit"] },
    ];

    private void Help(Request request)
    {
        if (!Show(request, StationTexts.Help))
        {
            request.Say($"//h this list, //i station information, //ne news, //q goodbye. h lists the cluster's commands.");
        }
    }

    private void Inform(Request request)
    {
        if (!Show(request, StationTexts.Information))
        {
            request.Reply(Columns.Fields(
                ("Node", settings.Call), ("Sysop", settings.Sysop), ("QTH", settings.Qth), ("Locator", settings.Locator),
                ("Software", $"dxnode {NodeSettings.Version}")));
        }
    }

    private async Task NewsAsync(Request request)
    {
        if (Show(request, StationTexts.News))
        {
            return;
        }

        if (await background.RunAsync(() => area.Read("news")) is { } news)
        {
            request.Reply(Prose.Lines(news));
            return;
        }

        request.Say($"There is no news");
    }

    // The reply to a command would come after the close, so the text goes ahead of it.
    private void Quit(Request request) => request.Session().Leave(texts.For(request.Session(), StationTexts.Goodbye) ?? []);

    private bool Show(Request request, string name)
    {
        var lines = texts.For(request.Session(), name);
        request.Reply(lines ?? []);
        return lines is not null;
    }
}
