using System.Text;

namespace DxNode.Engine.Commands;

/// <summary>Writes the manual's page of commands from their declarations.</summary>
public static class CommandReference
{
    public static string Markdown(CommandTable table)
    {
        var page = new StringBuilder("""
            # Commands

            This page is generated from the command declarations, and a test keeps it current.

            Each part of a name may be cut short, in any case. Where several names fit, one that every user may run
            wins, then the first in the alphabet. That can change when a command is added, so programs should use the
            full name or a form listed under "Also". Parts beyond the name are arguments: `sh/dx/5` is `show/dx 5`.


            """);
        foreach (var area in table.ByArea)
        {
            page.Append($"## {area.Key}\n\n");
            foreach (var command in area)
            {
                var level = command.Privilege > 0 ? $" Needs privilege {command.Privilege}." : "";
                var others = OtherNames(command);
                var also = others.Count > 0 ? $" Also: {string.Join(", ", others.Select(name => $"`{name}`"))}." : "";
                var notes = string.Join('\n', Restrictions(command).Prepend(command.Help)).Trim('\n');
                var details = notes.Length > 0 ? "\n\n" + notes : "";
                page.Append($"### {command.Name}\n\n{command.Summary}{level}{also}\n\n");
                page.Append($"```\n{string.Join('\n', command.Forms)}{details}\n```\n\n");
            }
        }

        foreach (var topic in table.Topics)
        {
            page.Append($"## Topic: {topic.Names[0]}\n\n```\n{topic.Text}\n```\n\n");
        }

        return page.ToString().TrimEnd() + "\n";
    }

    internal static IEnumerable<string> Restrictions(Command command) =>
        command.RestrictedForms.Select(form => $"Privilege {form.Privilege} for such as: {command.Name} {form.Arguments}");

    internal static IReadOnlyList<string> OtherNames(Command command) =>
    [
        .. command.ShortForms,
        .. command.Aliases.Select(
            alias => alias.Arguments.Length > 0 ? $"{alias.Name} (= {command.Name} {alias.Arguments})" : alias.Name),
    ];
}
