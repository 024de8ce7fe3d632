using System.Text.RegularExpressions;

namespace DxNode.Engine.Commands;

/// <summary>A name of the sysop's, or a pattern of names, and the command with its first arguments that it stands for.</summary>
public sealed record AliasRule(int Line, string Name, Regex? Pattern, string Meaning);
